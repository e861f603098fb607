using System.Text;
using Microsoft.Data.Analysis;
using Microsoft.ML.Data;

namespace TensorKaczmarz.Tests.IO;

public sealed class EdfWritingTests : RecordingTests
{
    private const double NaN = double.NaN;

    private static readonly SignalSketch A = new("a", [10, -20, -32768, 4000]);
    private static readonly SignalSketch Slow = new("slow", [1, 2]);
    private static readonly EdfSketch Annotated = new(2, A, Slow)
    {
        Reserved = "EDF+C",
        Annotations = ["+0\u0014\u0014Start\u0014\0+0.5\u00151\u0014Lights off\u0014\0", "+1\u0014\u0014\0"],
    };

    [Theory]
    [InlineData("x.edf")]
    [InlineData("y.rec")]
    public void A_copy_differs_only_by_the_new_signal(string outputName)
    {
        TableFile table = TableFile.Open(Write("x.edf", Annotated.Bytes()), ["a"]);
        Assert.Empty(WriteWith(table, outputName, "new", 5, 6, 7, 9).Notes);

        var added = new SignalSketch("new", [5, 6, 7, 9]) { Unit = "", Range = "5|9|5|9" };
        Assert.Equal((Annotated with { Signals = [A, Slow, added] }).Bytes(), File.ReadAllBytes(At(outputName)));
    }

    [Fact]
    public void A_copy_as_BDF_keeps_the_samples_and_the_annotations()
    {
        WriteWith(TableFile.Open(Write("x.edf", Annotated.Bytes()), ["a"]), "out.bdf", "new", 5, 6, 7, 9);

        TableFile wide = TableFile.Open(At("out.bdf"), ["a"]);
        HasValues(wide, "a", 1, -2, NaN, 400);
        HasValues(TableFile.Open(At("out.bdf"), ["slow"]), "slow", 0.1, 0.2);
        Assert.Equal("BDF+C", Field("out.bdf", 192, 44));
        HasNote(WriteWith(wide, "out.csv", "more", 1, 2, 3, 4).Notes, "Left out 2 annotations");
    }

    [Fact]
    public void A_copy_of_a_careless_header_meets_the_standard()
    {
        var signal = new SignalSketch("é", [0, 500]) { Unit = "µV", Range = "2,5|-2,5|1000|-1000" };
        EdfSketch sketch = new EdfSketch(2, signal).Stamped("EDF+D", "+0", "+0.5") with
        {
            Patient = "Doe",
            Padding = '\0',
            Duration = "0,5",
            StatedRecords = "-1",
            Start = "2:3:02  14:15:16",
        };
        WrittenTable written = WriteWith(TableFile.Open(Write("x.edf", sketch.Bytes())), "out.edf", "new", 1, 2);

        Assert.All(File.ReadAllBytes(At("out.edf"))[..1024], letter => Assert.InRange(letter, 32, 126));
        Assert.Equal("X X X X Doe", Field("out.edf", 8, 80));
        Assert.Matches(@"^02\.03\.0214\.15\.161024 +EDF\+C +2 +0\.5 +3$", Field("out.edf", 168, 88));
        HasValues(TableFile.Open(At("out.edf")), "e", 0, 1.25);
        HasNote(written.Notes, "'µV' as 'uV'", "'é' as 'e'");
    }

    [Fact]
    public void A_shortened_label_stays_unique()
    {
        TableFile table = TableFile.Open(Write("x.edf", new EdfSketch(2, Slow with { Label = "EEG Fpz-Cz left1" }).Bytes()));
        HasNote(WriteWith(table, "out.edf", "EEG Fpz-Cz left1_predicted", 1, 2).Notes, "as 'EEG Fpz-Cz lef_2'");
        Assert.Equal(["EEG Fpz-Cz left1", "EEG Fpz-Cz lef_2"], TableFile.Open(At("out.edf")).ColumnNames);
    }

    [Theory]
    [InlineData("x.edf", 1, 0)]
    [InlineData("x.edf", 1e-13, 0)]
    [InlineData("x.edf", 1e200, 0)]
    [InlineData("x.edf", 1e-200, 0)]
    [InlineData("x.edf", 10, -1e5)]
    [InlineData("x.bdf", 3e8, 0)]
    [InlineData("x.edf.gz", 1, 0)]
    public void Values_of_any_size_come_back_within_a_step(string name, double size, double offset)
    {
        double[] values = [.. Enumerable.Range(0, 500).Select(t => offset + (size * Math.Sin(t)))];
        Assert.Empty(TableFile.Write(At(name), Frame(values), rate: 250, new Dictionary<string, string> { ["a"] = "mV" }));

        TableFile table = TableFile.Open(At(name));
        double step = 2 * size / (name.Contains("edf") ? 1 << 16 : 1 << 24);
        Assert.Equal(values, table.View.GetColumn<double>("a"), (one, other) => Math.Abs(one - other) <= step);
        Assert.Equal(250, table.Rate);
        Assert.Equal("mV", table.Units["a"]);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.1, 0.1)]
    [InlineData(NaN, NaN)]
    [InlineData(-32767, 32767)]
    [InlineData(1_835_008, 1_835_012)]
    public void Constants_and_whole_numbers_come_back_as_they_were(double first, double second)
    {
        TableFile.Write(At("x.edf"), Frame(first, second), rate: 1);
        HasValues(TableFile.Open(At("x.edf")), "a", first, second);
    }

    [Fact]
    public void Every_loss_is_counted()
    {
        var frame = new DataFrame(
            new DoubleDataFrameColumn("a", [1, null, double.PositiveInfinity, 3]),
            new Int32DataFrameColumn("code", [0, 1, 2, 1_000_000]),
            new StringDataFrameColumn("who", ["w", "x", "y", "z"])
        );
        IReadOnlyList<string> notes = TableFile.Write(At("x.edf"), frame, rate: 360);

        HasValues(TableFile.Open(At("x.edf")), "a", 1, NaN, 3, 3, NaN, NaN, NaN, NaN, NaN);
        HasNote(notes, "no missing value", "1 sample (1 in a)");
        HasNote(notes, "Clipped 1 sample");
        HasNote(notes, "Padded", "5 rows");
        HasNote(notes, "Rounding to 16 bits", "code by up to 2");
        HasNote(notes, "Left out 1 column", "'who'");
    }

    [Fact]
    public void A_spike_that_coarsens_the_rest_gets_a_note()
    {
        DataFrame frame = Frame([1e6, .. Enumerable.Range(0, 9999).Select(t => Math.Sin(t))]);
        HasNote(TableFile.Write(At("x.edf"), frame, rate: 100), "Rounding to 16 bits");
        Assert.Empty(TableFile.Write(At("x.bdf"), frame, rate: 100));
    }

    [Theory]
    [InlineData(1000, 1009)]
    [InlineData(12.8, 1408)]
    [InlineData(1000.0 / 3, 7)]
    [InlineData(1.0 / 60, 5)]
    [InlineData(48000, 4800)]
    public void Records_are_cut_so_that_the_rate_and_the_rows_are_exact(double rate, int rows)
    {
        Assert.Empty(TableFile.Write(At("x.edf"), Frame(new double[rows]), rate));
        TableFile table = TableFile.Open(At("x.edf"));
        Expect.Close(rate, table.Rate!.Value);
        Assert.Equal(rows, table.View.GetRowCount());
    }

    [Fact]
    public void A_column_of_seconds_gives_the_rate_even_if_it_was_rounded()
    {
        IEnumerable<string> rows =
            Enumerable.Range(0, 720).Select(t => FormattableString.Invariant($"{5 + (t / 360.0):F3},{t}\n"));
        TableFile table = TableFile.Open(Write("x.csv", "Time (s),a\n" + string.Concat(rows)));

        HasNote(WriteWith(table, "x.edf", "new", new double[720]).Notes, "'Time (s)'", "from 5", "360 Hz");
        Assert.Equal(["a", "new"], TableFile.Open(At("x.edf")).ColumnNames);
    }

    [Theory]
    [InlineData("time,a\n0,1\n1,1\n4,1\n", "not evenly spaced")]
    [InlineData("time,a\n0,1\nNA,1\n2,1\n", "not evenly spaced")]
    [InlineData("b,a\n0,1\n1,1\n2,1\n", "no column holds seconds")]
    public void A_table_without_a_rate_is_refused_and_leaves_the_output_whole(string text, string cause)
    {
        Write("x.edf", "old");
        TableFile table = TableFile.Open(Write("x.csv", text));
        Expect.Refused<ArgumentException>(() => WriteWith(table, "x.edf", "new", 1, 2, 3), cause, "--rate");
        Assert.Equal("old", File.ReadAllText(At("x.edf")));
        Assert.Equal(2, Directory.GetFiles(Folder).Length);
    }

    [Theory]
    [InlineData("out.edf", 3, "fewer rows")]
    [InlineData("out.edf", 5, "more rows")]
    [InlineData("out.csv", 3, "fewer rows")]
    [InlineData("out.xlsx", 4, "is written as .csv")]
    public void Outputs_that_do_not_fit_a_recording_are_refused(string name, int rows, string cause)
    {
        TableFile table = TableFile.Open(Write("x.edf", Annotated.Bytes()), ["a"]);
        Expect.Refused<ArgumentException>(() => WriteWith(table, name, "new", new double[rows]), cause);
    }

    private static DataFrame Frame(params double[] values) => new(new DoubleDataFrameColumn("a", values));

    private string Field(string name, int start, int width) =>
        Encoding.Latin1.GetString(File.ReadAllBytes(At(name)), start, width).TrimEnd();
}
