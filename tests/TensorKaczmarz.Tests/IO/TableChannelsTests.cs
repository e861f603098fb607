using System.Globalization;
using System.Text;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.Tests.IO;

/// <summary>Which columns are channels, what their rate is, and what stays as it was when they get new values.</summary>
public sealed class TableChannelsTests : FileTests
{
    private const int Rows = 600;

    private static readonly double[] Noise = Tensor3.Random(Rows, 1, 1, 1).Values;

    private static readonly Dictionary<string, Func<int, object>> Cells = new()
    {
        ["noise"] = row => Noise[row],
        ["counts"] = row => Math.Round(3 * Noise[row]),
        ["drift"] = row => (row / 10.0) + Noise[row],
        ["wave"] = row => Math.Sin(row / 20.0),
        ["seconds"] = row => Math.Round(row / 360.0, 3),
        ["milliseconds"] = row => 4 * row,
        ["unix"] = row => 1_700_000_000_000 + (10L * row),
        ["jittered"] = row => row + (0.45 * Math.Sin(row * row)),
        ["restarting"] = row => row % 100 / 50.0,
        ["wrapping"] = row => row % 256,
        ["pulses"] = row => row % 90 == 7 ? row / 90 : 0,
        ["blocks"] = row => row / 200 % 2 * 0.1,
        ["classes"] = row => row * row % 7,
        ["iso"] = row => new DateTime(2024, 3, 1).AddMilliseconds(20 * row).ToString("yyyy-MM-dd HH:mm:ss.fff", null),
        ["clock"] = row => TimeSpan.FromMilliseconds(250 * row).ToString(@"m\:ss\.fff", CultureInfo.InvariantCulture),
        ["words"] = row => $"row{row}",
        ["same"] = _ => 5,
    };

    [Theory]
    [InlineData("T", "noise", null)]
    [InlineData("stim", "noise", null)]
    [InlineData("reaction_time", "noise", null)]
    [InlineData("sample", "counts", null)]
    [InlineData("b", "drift", null)]
    [InlineData("b", "wave", null)]
    [InlineData("t", "seconds", "time")]
    [InlineData("deviceTime", "jittered", "time")]
    [InlineData("Time (s)", "restarting", "time")]
    [InlineData("when", "iso", "time")]
    [InlineData("b", "milliseconds", "index")]
    [InlineData("b", "wrapping", "index")]
    [InlineData("b", "pulses", "marker")]
    [InlineData("b", "blocks", "marker")]
    [InlineData("label", "classes", "marker")]
    [InlineData("b", "words", "not numbers")]
    [InlineData("b", "same", "constant")]
    public void A_column_is_told_by_its_values_and_then_by_its_name(string name, string cells, string? role)
    {
        var table = TableChannels.Open(Table(("a", "noise"), (name, cells)));
        Assert.Equal(role is null ? ["a", name] : ["a"], table.Names);
        Says(table.Notes, role is null ? $"Took 2 channels: 'a', '{name}'." : $"Left as they are: '{name}' ({role}).");
    }

    [Theory]
    [InlineData("time", "seconds", 360.0)]
    [InlineData("anything", "seconds", 360.0)]
    [InlineData("time_ms", "milliseconds", 250.0)]
    [InlineData("timestamp", "unix", 100.0)]
    [InlineData("when", "iso", 50.0)]
    [InlineData("Elapsed time", "clock", 4.0)]
    [InlineData("anything", "milliseconds", null)]
    [InlineData("time", "jittered", null)]
    public void The_rate_comes_from_evenly_spaced_times(string name, string cells, double? rate)
    {
        string path = Table((name, cells), ("a", "noise"));
        Assert.Equal([rate], RatesOf(TableChannels.Open(path), "out.csv"));
        Assert.Equal([rate], RatesOf(TableChannels.Open(path, ["A"]), "out.csv"));
        Assert.Equal([7.0], RatesOf(TableChannels.Open(path, rate: 7), "out.csv"));
        Assert.Equal(rate is not null, TableChannels.Open(path).Notes.Any(note => note.Contains($"rate is {rate} Hz")));
    }

    [Theory]
    [InlineData(
        "# Run 7\nt;a;note\ns;mV;\n0,0;1,25;=1+1\n0,1;NA;\"x;y\"\n0,2;;z\n",
        "a",
        "# Run 7\nt;a;note\ns;mV;\n0,0;2,5;'=1+1\n0,1;NA;\"x;y\"\n0,2;;z\n"
    )]
    [InlineData("  0.00   1.25\n  0.10  -2.50\n", "Column2", "0.00 2.5\n0.10 -5\n")]
    [InlineData("a\n1\n\"\"\n2\n", "a", "a\n2\n\"\"\n4\n")]
    [InlineData("=title\n@id,a\n007,0.5\n008,1\n", "a", "'=title\n'@id,a\n007,1\n008,2\n")]
    public void CSV_keeps_its_top_its_gaps_and_its_other_cells_as_typed(string input, string column, string expected)
    {
        Rewrite(TableChannels.Open(Write("t.csv", input), [column]), "t.csv");
        Assert.Equal(expected, File.ReadAllText(At("t.csv")));
    }

    [Theory]
    [InlineData("EDF+C", "+1")]
    [InlineData("EDF+D", "+3")]
    public void EDF_differs_only_by_the_samples_of_its_channels_at_each_rate(string kind, string secondOnset)
    {
        EdfSketch Sketch(int factor) =>
            new EdfSketch(
                2,
                new("fast", [10 * factor, -20 * factor, -32768, 400 * factor]),
                new("slow", [factor, -7 * factor]),
                new("other", [1, 5, 2, 4])
            ).Stamped(kind, "+0", secondOnset);

        var table = TableChannels.Open(Write("x.edf", Sketch(1).Bytes()), ["slow", "fast"]);
        Assert.Equal([2.0, 1.0], RatesOf(table, "out.edf"));
        Assert.Equal(Sketch(2).Bytes(), File.ReadAllBytes(At("out.edf")));

        Assert.Equal([2.0], RatesOf(table, "out.csv"));
        Says(Rewrite(table, "out.csv").Notes, "'slow' at 1 Hz");
        Expect.Refused<ArgumentException>(() => TableChannels.Open(At("x.edf"), rate: 250), "rate of its own");
    }

    [Theory]
    [InlineData("out.edf")]
    [InlineData("out.bdf")]
    public void A_signal_gets_a_new_range_rather_than_be_clipped(string name)
    {
        string path = Write("x.edf", new EdfSketch(1, new SignalSketch("a", [900, -3, 40, 7])).Bytes());
        WrittenTable written = Rewrite(TableChannels.Open(path), name);
        Expect.Close(Oracle.Tube([180, -0.6, 8, 1.4]), Oracle.Tube(TableFile.Open(At(name)).View.ToTensor("a").Values), 1e-4);
        Assert.Equal(name == "out.edf", written.Notes.Any(note => note.Contains("new range to 'a'")));
    }

    [Theory]
    [InlineData("zstd.parquet", "n", typeof(double))]
    [InlineData("delta.parquet", "a", typeof(double))]
    [InlineData("types.parquet", "f16", typeof(float))]
    [InlineData("types.parquet", "price", typeof(double))]
    public void Parquet_keeps_its_other_columns_and_their_order(string fixture, string column, Type type)
    {
        string path = Places.Fixture($"parquet/{fixture}");
        Rewrite(TableChannels.Open(path, [column]), "out.parquet");
        Assert.Equal(TableFile.Open(path).ColumnNames, TableFile.Open(At("out.parquet")).ColumnNames);

        DataFrame before = TableFile.Open(path).ToDataFrame();
        DataFrame after = TableFile.Open(At("out.parquet")).ToDataFrame();
        Assert.Equal(type, after[column].DataType);
        Assert.Equal(
            TableFile.Open(path, [column]).View.GetColumn<double>(column).Select(value => 2 * value),
            TableFile.Open(At("out.parquet"), [column]).View.GetColumn<double>(column)
        );
        Assert.All(before.Columns.Where(other => other.Name != column), other =>
            Assert.Equal(other.Cast<object>(), after[other.Name].Cast<object>())
        );
    }

    [Fact]
    public void Both_of_the_records_that_pandas_keeps_say_that_whole_numbers_became_doubles()
    {
        Says(Rewrite(TableChannels.Open(Places.Fixture("parquet/pandas.parquet")), "out.parquet").Notes, "'n' became doubles");
        using FileStream file = File.OpenRead(At("out.parquet"));
        ThriftStruct[] pairs = ParquetFooter.Read(file).Root.Structs(FileField.KeyValues);
        Assert.Equal(["pandas", ArrowSchema.Key], pairs.Select(pair => pair.Text(PairField.Key)));

        string record = pairs[0].Text(PairField.Value);
        Assert.DoesNotContain("Int64", record);
        Assert.Contains(record, Encoding.UTF8.GetString(Convert.FromBase64String(pairs[1].Text(PairField.Value))));
    }

    [Fact]
    public void A_table_becomes_any_format_and_one_with_no_channel_is_copied()
    {
        var table = TableChannels.Open(Table(("time_ms", "milliseconds"), ("a", "noise")));
        foreach (string name in (string[])["out.parquet", "out.bdf"])
        {
            Assert.Equal(Rows, Rewrite(table, name).Rows);
            Expect.Close(2 * Oracle.Tube(Noise), Oracle.Tube(TableFile.Open(At(name)).View.ToTensor("a").Values), 1e-5);
        }

        Assert.Equal(250, TableFile.Open(At("out.bdf")).Rate);
        Expect.Refused<ArgumentException>(() => Rewrite(table, "out.npy"), "a table is written as");
        var none = TableChannels.Open(Table(("t", "seconds"), ("b", "same")));
        Assert.Empty(RatesOf(none, "out.csv"));
        Assert.Equal(File.ReadAllText(none.Paths[0]), File.ReadAllText(At("out.csv")));
        Says(none.Notes, "Found no channel");
        Expect.Refused<InvalidDataException>(() => TableChannels.Open(Table(("w", "words"))), "No column holds only numbers");
    }

    private static void Says(IEnumerable<string> notes, string phrase) => Assert.Contains(phrase, string.Join('\n', notes));

    private static DataFrame Doubled(IDataView channels) =>
        new(
            channels.Schema.Select(column => new DoubleDataFrameColumn(
                column.Name,
                channels.GetColumn<double>(column).Select(value => 2 * value)
            ))
        );

    private string Table(params (string Name, string Cells)[] columns)
    {
        string Row(int row) =>
            string.Join(',', columns.Select(column => Convert.ToString(Cells[column.Cells](row), CultureInfo.InvariantCulture)));

        string header = string.Join(',', columns.Select(column => column.Name));
        return Write("t.csv", string.Concat(Enumerable.Range(0, Rows).Select(Row).Prepend(header).Select(line => line + "\n")));
    }

    private WrittenTable Rewrite(TableChannels table, string name, List<double?>? rates = null)
    {
        using var output = new OutputFile(At(name));
        WrittenTable written = table.Rewrite(output, (channels, rate) =>
        {
            rates?.Add(rate);
            return Doubled(channels);
        });
        output.Commit();
        return written;
    }

    private List<double?> RatesOf(TableChannels table, string name)
    {
        List<double?> rates = [];
        Rewrite(table, name, rates);
        return rates;
    }
}
