using System.Diagnostics;
using System.Text.Json;
using Microsoft.Data.Analysis;

namespace TensorKaczmarz.Tests.Cli;

public sealed class LaggedCommandTests : FileTests
{
    private const string Columns = "--inputs x0,x1 --targets y0,y1 -o model.zip";

    public LaggedCommandTests() => Write("train.csv", new FirRecording(600, seed: 1, noise: 0.1).Frame.AsCsv());

    [Fact]
    public void Fit_reports_each_target_and_draws_it()
    {
        Finished run = Processes.Tkz(Folder, $"fit train.csv {Columns} --past 5 --json --plot fit.png").Succeeded();
        JsonElement report = JsonDocument.Parse(run.Output).RootElement;
        Assert.Equal((5, 1), (report.GetProperty("past").GetInt32(), report.GetProperty("future").GetInt32()));
        Assert.Equal(600, report.GetProperty("rows").GetInt32() + report.GetProperty("skippedRows").GetInt32());
        Assert.All(report.GetProperty("targets").EnumerateArray(), each =>
            Assert.Equal(0.1, each.GetProperty("error").GetDouble(), 0.01)
        );
        Assert.All(["window", "windows", "skippedWindows", "converged"], name => Assert.True(report.TryGetProperty(name, out _)));
        Assert.Equal([500, 1800], Picture.Read(At("fit.png")).Shape.Lengths);
    }

    [Fact]
    public void Files_and_a_group_column_mark_the_same_recordings_and_a_wild_row_is_named_by_its_file()
    {
        FirRecording[] subjects = [new(500, seed: 2), new(500, seed: 3)];
        FirRecording.Shift(subjects[1].X[0], 40);
        subjects[1].Y[0][76] = 9999;
        Write("one.csv", subjects[0].Frame.AsCsv());
        Write("two.csv", subjects[1].Frame.AsCsv());
        Write("both.csv", FirRecording.Joined(subjects).AsCsv());

        Finished byFile = Processes.Tkz(Folder, $"fit one.csv two.csv {Columns} --robust").Succeeded();
        Assert.Contains("row 77 of two.csv", byFile.Errors, StringComparison.Ordinal);
        Processes.Tkz(Folder, "apply model.zip two.csv -o alone.csv").Succeeded();
        Processes.Tkz(Folder, $"fit both.csv {Columns} --robust --group GROUP").Succeeded();
        Processes.Tkz(Folder, "apply model.zip both.csv -o out.csv").Succeeded();
        Tensor3 second = Csv.Read(At("out.csv")).ToTensor("y1_predicted")[500.., .., ..];
        Expect.Close(Csv.Read(At("alone.csv")).ToTensor("y1_predicted"), second);

        Write("bare.csv", "x0,x1\n1,2\n");
        Finished bare = Processes.Tkz(Folder, "apply model.zip bare.csv -o out.csv").Succeeded();
        Assert.Contains("no column 'GROUP'", bare.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_pipe_gives_each_row_after_its_delay_and_in_the_end_what_a_file_does()
    {
        Processes.Tkz(Folder, $"fit train.csv {Columns} --future 2").Succeeded();
        string[] lines = File.ReadAllLines(Write("test.csv", new FirRecording(20, seed: 2).Frame.AsCsv()));
        Processes.Tkz(Folder, "apply model.zip test.csv -o out.csv").Succeeded();
        string[] expected = await File.ReadAllLinesAsync(At("out.csv"));

        using Process tool = StartPipe();
        Task<string?> NextLine() => tool.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(2));
        foreach ((int index, string line) in lines.Index())
        {
            await tool.StandardInput.WriteLineAsync(line);
            if (index is 0 or > 2)
            {
                Assert.Equal(expected[Math.Max(0, index - 2)], await NextLine());
            }
        }

        // A fault loses none of the rows before it.
        await tool.StandardInput.WriteLineAsync("1,oops,3,4,s0");
        tool.StandardInput.Close();
        Finished end = tool.Finish();
        Assert.Equal(expected[^2..], end.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries));
        Assert.Equal((1, true), (end.ExitCode, end.Errors.Contains("line 22", StringComparison.Ordinal)));
    }

    [Fact]
    public void Flags_that_contradict_one_another_are_refused()
    {
        Processes.Tkz(Folder, $"fit train.csv {Columns} --window 16").Succeeded();
        (string Command, string Cause)[] cases =
        [
            ($"fit train.csv {Columns} --window 16 --robust", "no --robust"),
            ($"fit train.csv {Columns} --plot fit.png --cluster localhost:1", "stays with the workers"),
            ($"fit train.csv {Columns} --certificate own.pem", "is for --cluster"),
            ("apply model.zip train.csv -o -", "without --window"),
        ];
        Assert.All(cases, each => ExpectRefused(each.Command, each.Cause));
    }

    [Fact]
    public void Files_that_state_different_rates_or_units_are_refused()
    {
        DataFrame frame = new FirRecording(200, seed: 1).Frame;
        frame.Columns.Remove("group");
        TableFile.Write(At("first.edf"), frame, rate: 100, new Dictionary<string, string> { ["x0"] = "mV" });
        TableFile.Write(At("faster.edf"), frame, rate: 200);
        TableFile.Write(At("smaller.edf"), frame, rate: 100, new Dictionary<string, string> { ["x0"] = "uV" });
        ExpectRefused($"fit first.edf faster.edf {Columns}", "200 rows a second");
        ExpectRefused($"fit first.edf smaller.edf {Columns}", "'x0' is in mV");
    }

    [DataTheory]
    [InlineData("two_targets", "a,b", "y,z", 0.036)]
    [InlineData("mixed_units", "a,b,c", "y", 0.036)]
    [InlineData("wander", "a", "y", 0.2)]
    [InlineData("zero_row", "a,b", "y --robust", 0.036)]
    [InlineData("overload", "a,b", "y --robust", 0.036)]
    public void Flawed_recordings_are_fitted_as_clean_ones_are(string name, string inputs, string targets, double share)
    {
        foreach (string part in (string[])["train", "test"])
        {
            Write($"{part}.csv", File.ReadAllBytes(Places.Data($"../faults/recordings/{name}_{part}.csv")));
        }

        Processes.Tkz(Folder, $"fit train.csv --inputs {inputs} --targets {targets} -o model.zip").Succeeded();
        Processes.Tkz(Folder, "apply model.zip test.csv -o out.csv").Succeeded();
        DataFrame output = Csv.Read(At("out.csv"));
        double deviation = MathNet.Numerics.Statistics.ArrayStatistics.StandardDeviation(output.ToTensor("y").Values);
        Expect.AtMost(output.Rms(["y_predicted"], ["y"]), share * deviation);
    }

    private void ExpectRefused(string command, string cause)
    {
        Finished run = Processes.Tkz(Folder, command);
        Assert.Equal(1, run.ExitCode);
        Assert.Contains(cause, run.Errors, StringComparison.Ordinal);
    }

    private Process StartPipe() =>
        Process.Start(
            new ProcessStartInfo("dotnet", [Processes.Built("tkz.dll"), "apply", "model.zip", "-", "-o", "-"])
            {
                WorkingDirectory = Folder,
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
}
