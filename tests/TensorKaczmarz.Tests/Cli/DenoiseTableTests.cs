using System.Text.Json;
using Microsoft.Data.Analysis;

namespace TensorKaczmarz.Tests.Cli;

/// <summary><c>tkz denoise</c> on tables and recordings.</summary>
public sealed class DenoiseTableTests : FileTests
{
    private const int Rows = 3000;
    private const int Gap = 700;

    private static readonly Tensor3 Noise = 0.1 * Tensor3.Random(Rows, 2, 1, 1);

    public DenoiseTableTests()
    {
        string Row(int row)
        {
            double hum = 0.3 * Math.Sin(2 * Math.PI * 50 * row / 250);
            string a = row == Gap ? "NA" : FormattableString.Invariant($"{Wave(row) + hum + Noise[row, 0, 0]:F4}");
            double b = 1000 * (Wave(row + 9) + hum + Noise[row, 1, 0]);
            return FormattableString.Invariant($"{row / 250.0:F3},{a},{b:F1},{(row % 400 == 0 ? 1 : 0)},=x{row}\n");
        }

        Write("t.csv", "time,a,b,trigger,remark\n" + string.Concat(Enumerable.Range(0, Rows).Select(Row)));
    }

    [Theory]
    [InlineData("out.csv")]
    [InlineData("out.parquet")]
    [InlineData("out.edf")]
    public void The_channels_lose_their_noise_and_hum_and_keep_their_gaps(string output)
    {
        JsonElement noise = Report($"denoise t.csv -o {output} --hum 50 --compare c.png --json").GetProperty("noise")[0];
        Assert.Equal(["a", "b"], noise.GetProperty("channels").Deserialize<string[]>()!);
        Assert.Equal(250, noise.GetProperty("rate").GetDouble());
        Expect.Close(100, noise.GetProperty("levels")[1].GetDouble(), 0.15);

        DataFrame table = TableFile.Open(At(output)).ToDataFrame();
        Assert.Equal([Gap], Enumerable.Range(0, Rows).Where(row => table["a"][row] is null));
        Expect.AtMost(Error(table["a"]), 0.05);
        Assert.Equal(8, Enumerable.Range(0, Rows).Sum(row => (double)table["trigger"][row]));
        Assert.Equal(1800, ArrayFile.Read(At("c.png")).Data.Lengths[1]);
    }

    [Fact]
    public void Only_the_named_columns_change_and_each_takes_its_own_level()
    {
        string[][] Cells(string name) => [.. File.ReadLines(At(name)).Skip(1).Select(line => line.Split(','))];

        string[][] before = Cells("t.csv");
        Assert.Contains("Noise: 100 in b, 0.1 in a", Tkz("denoise t.csv -o u.csv --columns B,a --noise 100,0.1").Output);
        Tkz("denoise t.csv -o t.csv --columns b").Succeeded();
        Assert.All(before.Zip(Cells("t.csv")), row =>
        {
            Assert.Equal([.. row.First[..2], row.Second[2], row.First[3], "'" + row.First[4]], row.Second);
            Assert.NotEqual(row.First[2], row.Second[2]);
        });
    }

    [Fact]
    public void Each_rate_of_a_recording_is_denoised_and_a_WFDB_record_becomes_EDF_in_a_folder()
    {
        int[] Samples(int count) => [.. Enumerable.Range(0, count).Select(row => (int)(500 * (Wave(row) + Noise[row, 0, 0])))];

        Write("night.edf", new EdfSketch(10, new("fast", Samples(Rows)), new("slow", Samples(Rows / 5))).Bytes());
        Write("r.dat", [.. Samples(Rows).SelectMany(sample => BitConverter.GetBytes((short)sample))]);
        Write("r.hea", $"r 1 250 {Rows}\nr.dat 16 10/uV 16 0 0 0 0 fast\n");
        Finished run = Tkz("denoise night.edf r.hea -o out --hum 50").Succeeded();

        Assert.Contains("Noise at 60 Hz", run.Output);
        Assert.Contains("at 60 Hz are too slow", run.Errors);
        foreach ((string file, string signal) in new[] { ("night.edf", "fast"), ("night.edf", "slow"), ("r.edf", "fast") })
        {
            Expect.AtMost(Error(TableFile.Open(At($"out/{file}"), [signal]).ToDataFrame()[signal] / 50), 0.05);
        }
    }

    [Theory]
    [InlineData("t.csv --columns c", "There is no column 'c'")]
    [InlineData("t.csv --columns remark", "line 2, column 'remark'")]
    [InlineData("t.csv --noise 1,2,3", "3 levels for 2 channels: a, b")]
    [InlineData("t.csv --axes yx", "is a table")]
    [InlineData("untimed.csv --hum 50", "Give --rate")]
    [InlineData("header.csv --columns a", "Too few rows")]
    public void A_mistake_leaves_the_output_whole(string words, string cause)
    {
        Write("untimed.csv", "a\n1\n5\n2\n");
        Write("header.csv", "a,b\n");
        Write("out.csv", "old");
        Finished run = Tkz($"denoise {words} -o out.csv");
        Assert.Equal(1, run.ExitCode);
        Assert.Contains(cause, run.Errors);
        Assert.Equal("old", File.ReadAllText(At("out.csv")));
    }

    private static double Wave(int row) => Math.Sin(row / 25.0);

    private static double Error(DataFrameColumn column) =>
        Math.Sqrt(column.Cast<double?>().Select((value, row) => (value - Wave(row)) * (value - Wave(row))).Average()!.Value);

    private Finished Tkz(string commandLine) => Processes.Tkz(Folder, commandLine);

    private JsonElement Report(string commandLine) => JsonDocument.Parse(Tkz(commandLine).Succeeded().Output).RootElement;
}
