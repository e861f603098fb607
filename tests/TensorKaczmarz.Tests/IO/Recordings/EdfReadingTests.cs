using Microsoft.Data.Analysis;

namespace TensorKaczmarz.Tests.IO;

public sealed class EdfReadingTests : RecordingTests
{
    private const double NaN = double.NaN;

    private static readonly SignalSketch A = new("a", [10, -20, 30, 40, 50, -1000]);
    private static readonly SignalSketch Slow = new("slow", [1, 2, 3]);
    private static readonly EdfSketch Plain = new(3, A);

    [Theory]
    [InlineData("x.edf", false)]
    [InlineData("x.bdf", true)]
    [InlineData("x.rec", false)]
    [InlineData("x.csv", true)]
    [InlineData("x.edf.gz", false)]
    public void Signals_come_in_physical_units_with_their_rate_under_any_name(string name, bool isBdf)
    {
        byte[] bytes = (Plain with { IsBdf = isBdf, Duration = "0.02" }).Bytes();
        TableFile table = TableFile.Open(Write(name, name.EndsWith('z') ? Gzipped(bytes) : bytes), ["A"]);

        HasValues(table, "A", 1, -2, 3, 4, 5, -100);
        Assert.Equal(100, table.Rate);
        Assert.Equal(6, table.View.GetRowCount());
        Assert.Equal("uV", table.Units["a"]);
        Assert.Empty(table.Notes);
    }

    [Fact]
    public void A_status_channel_keeps_all_its_24_bits()
    {
        int[] codes = [-8388608, 8388607, -1, 0x1C00FE];
        var status = new SignalSketch("Status", codes) { Range = "-8388608|8388607|-8388608|8388607" };
        HasValues(Open(new EdfSketch(1, status) { IsBdf = true }), "Status", [.. codes]);
    }

    [Fact]
    public void Commas_NULs_Latin_1_and_inverted_ranges_are_read()
    {
        SignalSketch signal = A with { Unit = "µV", Range = " 2,5|-2,5|-1000.0|+1e3" };
        TableFile table = Open(new EdfSketch(3, signal) { Padding = '\0', Duration = "0,5", Start = "" });

        HasValues(table, "a", -0.025, 0.05, -0.075, -0.1, -0.125, 2.5);
        Assert.Equal(4, table.Rate);
        Assert.Equal("µV", table.Units["a"]);
    }

    [Fact]
    public void Blank_and_repeated_labels_get_names_of_their_own()
    {
        TableFile table = Open(new EdfSketch(3, A, A with { Label = "" }, A));
        Assert.Equal(["a", "Column2", "a_2"], table.ColumnNames);
        HasNote(table.Notes, "signal 3 is 'a_2'");
    }

    [Theory]
    [InlineData("0|0|-1000|1000")]
    [InlineData("-1|1|5|5")]
    [InlineData("|||")]
    public void A_signal_without_a_range_keeps_its_digital_values(string range)
    {
        TableFile table = Open(new EdfSketch(3, Slow with { Range = range }));
        HasValues(table, "slow", 1, 2, 3);
        HasNote(table.Notes, "blank or empty range", "'slow'");
        Assert.Empty(table.Units);
    }

    [Fact]
    public void Only_the_lowest_value_is_invalid_and_others_out_of_range_are_counted()
    {
        TableFile table = Open(new EdfSketch(1, new SignalSketch("a", [-32768, -2000, 5, 1001])));
        HasValues(table, "a", NaN, -200, 0.5, 100.1);
        Assert.Null(table.ToDataFrame()[0, 0]);
        HasNote(table.Notes, "1 sample (1 in a)", "invalid");
        HasNote(table.Notes, "2 samples (2 in a)", "outside");
    }

    [Fact]
    public void An_unclosed_file_is_read_up_to_its_last_whole_record()
    {
        TableFile table = TableFile.Open(Write("x.edf", (Plain with { StatedRecords = "-1" }).Bytes()[..^1]));
        HasValues(table, "a", 1, -2, 3, 4);
        HasNote(table.Notes, "never closed");
        HasNote(table.Notes, "Left out 3 bytes");
    }

    [Fact]
    public void Every_truncation_is_refused()
    {
        byte[] bytes = Plain.Bytes();
        Assert.All(Enumerable.Range(0, bytes.Length), length =>
            Expect.Refused<InvalidDataException>(() => TableFile.Open(Write("x.edf", bytes[..length])), "x.edf", "truncated")
        );
    }

    [Fact]
    public void A_damaged_header_is_refused_by_its_field()
    {
        Expect.Refused<InvalidDataException>(() => Open(Plain with { Duration = "0" }), "seconds in a record");
        Expect.Refused<InvalidDataException>(() => Open(Plain with { StatedRecords = "many" }), "number of records", "'many'");
        Expect.Refused<InvalidDataException>(() => Open(new EdfSketch(3, A with { Range = "x|1|0|1" })), "range of 'a'");
        Expect.Refused<InvalidDataException>(() => Open(new EdfSketch(1).Stamped("EDF+C", "+0")), "no signals");
    }

    [Fact]
    public void A_table_of_text_that_starts_like_a_header_stays_a_table()
    {
        string text = string.Concat(Enumerable.Range(0, 40).Select(row => $"{row,-8}{row + 1,-8}\n"));
        Assert.Equal(40, TableFile.Open(Write("x.edf", text), new CsvOptions { HeaderLine = 0 }).ToDataFrame().Rows.Count);
    }

    [Fact]
    public void Signals_of_different_rates_are_used_only_apart()
    {
        string path = Write("x.edf", new EdfSketch(3, A, Slow).Bytes());
        Expect.Refused<InvalidDataException>(() => TableFile.Open(path), "'a' at 2 Hz", "'slow' at 1 Hz");
        Expect.Refused<InvalidDataException>(() => TableFile.Open(path, ["slow", "a"]), "'a' at 2 Hz", "'slow' at 1 Hz");
        Expect.Refused<InvalidDataException>(() => TableFile.Open(path, []).ToDataFrame(), "different rates");
        Assert.Equal(["a", "slow"], TableFile.Open(path, []).ColumnNames);

        TableFile table = TableFile.Open(path, ["slow"]);
        HasValues(table, "slow", 0.1, 0.2, 0.3);
        Assert.Empty(table.Notes);

        DataFrame frame = table.ToDataFrame();
        Assert.Equal("slow", Assert.Single(frame.Columns).Name);
        HasNote(table.Notes, "Left out 1 signal", "'a' at 2 Hz");
        HasNote(WriteWith(table, "out.csv", "new", 7, 8, 9).Notes, "Left out 1 signal", "'a' at 2 Hz");
        Assert.Equal("time,slow,new", File.ReadLines(At("out.csv")).First());
    }

    [Fact]
    public void A_discontinuous_file_without_gaps_is_simply_read()
    {
        TableFile table = Open(Plain.Stamped("EDF+D", "+0.25", "+1.25", "+2.2501"));
        HasValues(table, "a", 1, -2, 3, 4, 5, -100);
        Assert.Equal(["a"], table.ColumnNames);
        Assert.Empty(table.Notes);
    }

    [Fact]
    public void Gaps_become_rows_of_missing_values()
    {
        TableFile table = Open(Plain.Stamped("EDF+D", "+0", "+2.5", "+4"));
        HasValues(table, "a", 1, -2, NaN, NaN, NaN, 3, 4, NaN, 5, -100);
        HasNote(table.Notes, "2 gaps of 2 s", "first at 1 s");
        Expect.Refused<ArgumentException>(() => WriteWith(table, "out.edf", "new", new double[10]), "discontinuous", ".csv");
    }

    [Theory]
    [InlineData("+1.5", "before the one ahead")]
    [InlineData("soon", "no time stamp")]
    [InlineData("+1e300", "too long to fill")]
    public void Records_that_cannot_be_placed_are_refused(string lastOnset, string cause) =>
        Expect.Refused<InvalidDataException>(() => Open(Plain.Stamped("EDF+D", "+0", "+1", lastOnset)), cause);

    [Fact]
    public void Stamps_that_contradict_a_continuous_file_get_a_note() =>
        HasNote(Open(Plain.Stamped("EDF+C", "+0", "+1", "+9")).Notes, "1 of 3 time stamps");

    private TableFile Open(EdfSketch sketch) => TableFile.Open(Write("x.edf", sketch.Bytes()));
}
