using System.Text.Json;
using Microsoft.Data.Analysis;

namespace TensorKaczmarz.Tests.Cli;

public sealed class RecordingCommandTests : FileTests
{
    private const string FitRecord = "fit r.hea --inputs a --targets y --window 16 -o ";

    public RecordingCommandTests()
    {
        // y is twice a, and one sample of a is invalid.
        var random = new Random(1);
        IEnumerable<int> inputs = Enumerable.Range(0, 1000).Select(_ => random.Next(-999, 999));
        short[] samples = [.. inputs.SelectMany(a => (short[])[(short)a, (short)(2 * a)])];
        samples[1000] = short.MinValue;
        Write("r.dat", [.. samples.SelectMany(BitConverter.GetBytes)]);
        Write("r.hea", "r 2 250 1000\nr.dat 16 100/uV 16 0 0 0 0 a\nr.dat 16 100/mmHg 16 0 0 0 0 y\n");
    }

    [Fact]
    public void A_record_is_fitted_and_written_as_EDF_and_as_CSV_with_the_same_notes_in_both_places()
    {
        JsonElement fitted = Report(FitRecord + "model.zip --json", "1 sample (1 in a)", "left out 4 of");
        Assert.Equal(4, fitted.GetProperty("skippedWindows").GetInt32());

        JsonElement applied = Report("apply model.zip r.hea -o out.edf --json", "no missing value", "1 of 1000 rows");
        Assert.Equal(1000, applied.GetProperty("rows").GetInt32());
        TableFile edf = TableFile.Open(At("out.edf"));
        Assert.Equal(250, edf.Rate);
        Assert.Equal("mmHg", edf.Units["y_predicted"]);
        Expect.AtMost(edf.ToDataFrame().Head(400).Rms(["y_predicted"], ["y"]), 0.01);

        Processes.Tkz(Folder, "apply model.zip r.hea -o out.csv").Succeeded();
        DataFrame csv = Csv.Read(At("out.csv"));
        Assert.Equal(["time", "a", "y", "y_predicted"], csv.Columns.Select(column => column.Name));
        Assert.Equal([2.0, null], csv.Rows[500].Take(2));
    }

    [Fact]
    public void A_table_becomes_EDF_at_a_given_rate_with_labels_in_ASCII()
    {
        Write("t.csv", "a,Müller µΩ°\n1,3\n2,4\n");
        Processes.Tkz(Folder, FitRecord + "model.zip").Succeeded();
        Processes.Tkz(Folder, "apply model.zip t.csv -o t.edf --rate 50").Succeeded();
        Assert.Equal(50, TableFile.Open(At("t.edf")).Rate);
        Assert.Equal("Muller uOhmdeg", TableFile.Open(At("t.edf")).ColumnNames[1]);
        Assert.Contains("rate of its own", Processes.Tkz(Folder, "apply model.zip r.hea -o t.edf --rate 50").Errors);
    }

    [Fact]
    public void No_output_replaces_an_input_of_another_kind()
    {
        Processes.Tkz(Folder, FitRecord + "model.zip").Succeeded();
        Write("t.csv", "time,a\n0,1\n1,2\n");
        Directory.CreateSymbolicLink(At("here"), ".");
        File.CreateSymbolicLink(At("samples.csv"), "r.dat");
        File.CreateSymbolicLink(At("header.csv"), "here/r.hea");
        File.CreateSymbolicLink(At("table.edf"), "t.csv");
        string[] inputs = ["r.dat", "r.hea", "t.csv", "model.zip"];
        byte[][] before = [.. inputs.Select(name => File.ReadAllBytes(At(name)))];

        string[] commands =
        [
            FitRecord + "here/r.dat",
            FitRecord + "header.csv",
            "apply model.zip r.hea -o samples.csv",
            "apply model.zip r.hea -o header.csv",
            "apply model.zip t.csv -o table.edf",
            "apply model.zip t.csv -o here/model.zip",
        ];
        Assert.All(commands, command => Assert.Contains("another name", Processes.Tkz(Folder, command).Errors));
        Assert.Equal(before, inputs.Select(name => File.ReadAllBytes(At(name))));
    }

    private JsonElement Report(string command, params string[] expectedNotes)
    {
        Finished run = Processes.Tkz(Folder, command).Succeeded();
        JsonElement report = JsonSerializer.Deserialize<JsonElement>(run.Output);
        string[] notes = [.. report.GetProperty("notes").EnumerateArray().Select(note => note.GetString()!)];
        Assert.All(expectedNotes, expected => Assert.Contains(notes, note => note.Contains(expected)));
        Assert.All(notes, note => Assert.Contains(note, run.Errors));
        return report;
    }
}
