using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace TensorKaczmarz.Tests.IO;

/// <summary>The fixtures were written by pyarrow, with the script beside them.</summary>
public sealed class ParquetTests : FileTests
{
    private static readonly int[] Rows = [.. Enumerable.Range(0, 40)];

    public static TheoryData<string> Layouts => ["snappy", "zstd", "gzip", "brotli", "lz4", "none", "delta"];

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Every_compression_and_encoding_is_read_over_pages_and_row_groups(string name)
    {
        TableFile table = TableFile.Open(Fixture(name), ["A", "n"]);
        Assert.Equal(Rows.Select(i => i % 7 == 3 ? double.NaN : i % 5 / 4.0), table.View.ToTensor("A").Values);
        Assert.Equal(Rows.Select(i => (i * i) - 50.0), table.View.ToTensor("n").Values);
        Assert.Equal(Rows.Select(i => $"row {i}"), table.ToDataFrame()["__index_level_0__"].Cast<string>());
        Assert.Empty(table.Notes);
    }

    [Fact]
    public void It_is_not_written_under_the_ending_of_another_format()
    {
        TableFile table = TableFile.Open(Write("t.parq", File.ReadAllBytes(Fixture("zstd"))), ["a"]);
        IDataView copied = new MLContext().Transforms.CopyColumns("copy", "a").Fit(table.View).Transform(table.View);
        using var workbook = new OutputFile(At("u.xlsx"));
        using var alike = new OutputFile(At("u.parq"));
        Expect.Refused<ArgumentException>(() => table.WriteWithColumns(workbook, copied, ["copy"]), "u.xlsx", ".parquet");
        Assert.Equal(Rows.Length, table.WriteWithColumns(alike, copied, ["copy"]).Rows);
    }

    [Fact]
    public void Infinite_values_are_missing_and_counted_once()
    {
        var wide = new DoubleDataFrameColumn("a", [double.PositiveInfinity, 2, double.NegativeInfinity]);
        var narrow = new SingleDataFrameColumn("b", [1, float.PositiveInfinity, 3]);
        TableFile.Write(At("t.parquet"), new DataFrame(wide, narrow));

        TableFile table = TableFile.Open(At("t.parquet"));
        Assert.Equal([double.NaN, 2, double.NaN], table.View.ToTensor("a").Values);
        Assert.Equal([1, null, 3], table.ToDataFrame()["b"].Cast<float?>());
        Assert.Contains("3 samples (2 in a, 1 in b) of infinite size", Assert.Single(table.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void Each_type_keeps_its_values_and_what_is_lost_is_noted()
    {
        TableFile table = TableFile.Open(Fixture("types"));
        DataFrame frame = table.ToDataFrame();
        var day = new DateTime(2024, 3, 1);
        object[] first = [(sbyte)-128, ushort.MaxValue, uint.MaxValue, ulong.MaxValue, 1.5f, -20.7m, -20.7, true, "=1+1", day];
        Assert.Equal([.. first, day.AddHours(10).AddTicks(1_234_567)], frame.Rows[0]);
        Assert.All(frame.Rows[1], Assert.Null);
        Assert.Equal(["i8", "u16", "u32", "u64", "f16", "price", "wide"], table.View.Schema.Select(column => column.Name));
        Assert.Equal([-20.7, double.NaN, 0.01], table.View.ToTensor("price").Values);
        Assert.Equal([1, double.NaN, 0], TableFile.Open(Fixture("types"), ["flag"]).View.ToTensor("flag").Values);
        Assert.All(
            ["38 digits", "100 ns", "1 nested column (list)"],
            note => Assert.Contains(note, string.Join('\n', table.Notes), StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("list", "nested")]
    [InlineData("text", "not numbers")]
    [InlineData("absent", "The columns are: i8, u16")]
    public void A_column_that_gives_no_numbers_is_refused(string column, string cause) =>
        Expect.Refused<InvalidDataException>(() => TableFile.Open(Fixture("types"), [column]), "types.parquet", cause);

    [Theory]
    [InlineData("types", "price")]
    [InlineData("zstd", "a")]
    public void Adding_a_column_keeps_the_others_byte_for_byte(string name, string column)
    {
        byte[] before = File.ReadAllBytes(Fixture(name));
        string path = Write("t.parquet", before);
        TableFile table = TableFile.Open(path, [column]);
        IDataView copied = new MLContext().Transforms.CopyColumns("copy", column).Fit(table.View).Transform(table.View);
        using (var output = new OutputFile(path))
        {
            table.WriteWithColumns(output, copied, ["copy"]);
            output.Commit();
        }

        TableFile widened = TableFile.Open(path);
        byte[] after = File.ReadAllBytes(path);
        Assert.Equal([.. table.ColumnNames, "copy"], widened.ColumnNames);
        Assert.Equal(widened.View.ToTensor(column).Values, widened.View.ToTensor("copy").Values);
        Assert.Equal(ChunksOf(before, table.ColumnNames.Count), ChunksOf(after, table.ColumnNames.Count));
        Assert.Equal(name == "zstd", after.AsSpan().IndexOf("index_columns"u8) > 0);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(17_000)]
    public void A_frame_comes_back_as_it_was_written(int count)
    {
        IEnumerable<int> rows = Enumerable.Range(0, count);
        var start = new DateTime(1960, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        var frame = new DataFrame(
            new DoubleDataFrameColumn("x.y é", rows.Select(i => i % 3 == 1 ? null : (double?)Math.Sqrt(i))),
            new Int64DataFrameColumn("id", rows.Select(i => long.MaxValue - i)),
            new ByteDataFrameColumn("small", rows.Select(i => (byte)i)),
            new BooleanDataFrameColumn("flag", rows.Select(i => i % 5 == 2 ? null : (bool?)(i % 2 == 0))),
            new StringDataFrameColumn("text", rows.Select(i => i == 1 ? null : new string('é', i % 3))),
            new DateTimeDataFrameColumn("when", rows.Select(i => start.AddMicroseconds(1001L * i)))
        );

        // A wide table has short row groups, so this makes two.
        for (int i = 0; i < 60; i++)
        {
            frame.Columns.Add(new DoubleDataFrameColumn($"empty{i}", count));
        }

        Assert.Empty(TableFile.Write(At("t.parquet"), frame));
        DataFrame read = TableFile.Open(At("t.parquet")).ToDataFrame();
        Assert.Equal(frame.Columns.Select(c => (c.Name, c.DataType)), read.Columns.Select(c => (c.Name, c.DataType)));
        Assert.All(
            frame.Columns.Take(7),
            column => Assert.True(column.Cast<object>().SequenceEqual(read[column.Name].Cast<object>()), column.Name)
        );
        Assert.True(count == 0 || read["when"][0] is DateTime { Kind: DateTimeKind.Utc });
    }

    [Fact]
    public void Arrows_own_schema_gains_the_new_columns_or_is_dropped()
    {
        using FileStream file = File.OpenRead(Fixture("zstd"));
        ThriftStruct[] pairs = ParquetFooter.Read(file).Root.Structs(FileField.KeyValues);
        string three = pairs.Single(pair => pair.Text(PairField.Key) == ArrowSchema.Key).Text(PairField.Value);
        string five = ArrowSchema.Widened(three, 3, ["y_predicted", "é"])!;

        Assert.True(Convert.FromBase64String(five).AsSpan().EndsWith(Convert.FromBase64String(three).AsSpan(8)));
        Assert.NotNull(ArrowSchema.Widened(five, 5, ["z"]));
        Assert.Null(ArrowSchema.Widened(five, 3, ["z"]));
        Assert.Null(ArrowSchema.Widened(three[..40], 3, ["z"]));
    }

    [Fact]
    public void The_tool_gives_the_same_predictions_from_Parquet_as_from_CSV()
    {
        TableFile.Write(At("train.parquet"), Csv.Read(Write("train.csv", Recordings.Fir(600, 1).AsCsv())));
        Processes.Tkz(Folder, "fit train.parquet --inputs a,b --targets y -o model.zip").Succeeded();
        Processes.Tkz(Folder, "apply model.zip train.parquet -o out.parquet").Succeeded();
        Processes.Tkz(Folder, "apply model.zip train.csv -o out.csv").Succeeded();
        Expect.SameBits(
            Csv.Read(At("out.csv")).ToTensor("y_predicted"),
            TableFile.Open(At("out.parquet")).View.ToTensor("y_predicted")
        );
    }

    [Fact]
    public void Columns_added_to_a_long_row_group_span_several_pages()
    {
        double[] steps = [.. Enumerable.Range(0, 20_000).Select(i => i % 9 == 0 ? double.NaN : i / 5000)];
        TableFile.Write(At("t.parquet"), new DataFrame(new DoubleDataFrameColumn("a", steps.Length)));
        var source = new DataFrame(new DoubleDataFrameColumn("x", steps), new DoubleDataFrameColumn("y", steps.Reverse()));
        using var output = new OutputFile(At("wide.parquet"));
        TableFile.Open(At("t.parquet")).WriteWithColumns(output, source, ["x", "y"]);
        output.Commit();

        IDataView wide = TableFile.Open(At("wide.parquet")).View;
        Assert.Equal(steps, wide.ToTensor("x").Values);
        Assert.Equal(steps.Reverse(), wide.ToTensor("y").Values);
    }

    [Fact]
    public void A_time_finer_than_the_format_is_noted()
    {
        var frame = new DataFrame(new DateTimeDataFrameColumn("when", [new DateTime(15), new DateTime(20)]));
        Assert.Contains("shortens 1 of", Assert.Single(TableFile.Write(At("t.parquet"), frame)), StringComparison.Ordinal);
        Expect.Refused<ArgumentException>(() => TableFile.Write(At("t.parquet.gz"), frame), "Leave out .gz");
    }

    [Fact]
    public void The_format_is_told_from_the_contents()
    {
        byte[] bytes = File.ReadAllBytes(Fixture("snappy"));
        Assert.Equal(40, TableFile.Open(Write("t.dat", bytes)).View.GetRowCount());
        Assert.Equal(["PAR1", "PAR2"], TableFile.Open(Write("light.csv", "PAR1,PAR2\n1,2\n")).ColumnNames);
        Expect.Refused<InvalidDataException>(() => TableFile.Open(Write("t.parquet", bytes[..^1])), "truncated");
        Expect.Refused<InvalidDataException>(() => TableFile.Open(Write("t.gz", NpyTests.Gzip(bytes))), "Unpack");
        Expect.Refused<InvalidDataException>(() => TableFile.Open(Write("t.parquet", [.. bytes[..^1], (byte)'E'])), "encrypted");
    }

    [Fact]
    public void A_changed_value_fails_the_checksum_of_its_page()
    {
        byte[] bytes = File.ReadAllBytes(Fixture("snappy"));
        ParquetChunk chunk = ParquetFooter.Read(new MemoryStream(bytes)).Groups[1].Chunks[1];
        bytes[chunk.Start + chunk.Length - 1] ^= 1;
        TableFile table = TableFile.Open(Write("t.parquet", bytes));
        Expect.Refused<InvalidDataException>(() => table.ToDataFrame(), "t.parquet", "row 26, column 'n'", "checksum");
    }

    [Theory]
    [InlineData(1_000_000_000_000, 0, "damaged")]
    [InlineData(2_000_000_000, 2_000_000_000, "limit")]
    public void Counts_that_agree_with_each_other_are_still_not_believed(long rows, int pageRows, string cause)
    {
        var details = new ThriftStruct { [PageV1Field.Values] = pageRows, [PageV1Field.Encoding] = 0 };
        Refuses(rows, details, codec: 0, plainBytes: 8, cause);
    }

    [Theory]
    [InlineData(1, 500_000_000, "damaged")]
    [InlineData(2, 500_000_000, "damaged")]
    [InlineData(6, 500_000_000, "damaged")]
    [InlineData(7, 500_000_000, "damaged")]
    [InlineData(6, int.MaxValue, "limit")]
    [InlineData(3, 8, "LZO is not supported")]
    public void A_page_is_given_no_more_memory_than_its_bytes_fill(int codec, int plainBytes, string cause) =>
        Refuses(1, new ThriftStruct { [PageV1Field.Values] = 1, [PageV1Field.Encoding] = 0 }, codec, plainBytes, cause);

    [Theory]
    [MemberData(nameof(Layouts))]
    [InlineData("types")]
    public void Truncated_or_altered_files_are_read_or_refused(string name)
    {
        byte[] bytes = File.ReadAllBytes(Fixture(name));
        for (int seed = 0; seed < 6; seed++)
        {
            ParserProperties.Survives(bytes, seed, stream => TableFile.Open(Write("t.parquet", stream.ToArray())).ToDataFrame());
        }
    }

    private static string Fixture(string name) => Places.Fixture($"parquet/{name}.parquet");

    private static IEnumerable<byte[]> ChunksOf(byte[] file, int columns) =>
        ParquetFooter
            .Read(new MemoryStream(file))
            .Groups.SelectMany(group => group.Chunks[..columns])
            .Select(chunk => file.AsSpan((int)chunk.Start, (int)chunk.Length).ToArray());

    /// <summary>Makes a file of one column of doubles, in one page of eight bytes.</summary>
    private void Refuses(long rows, ThriftStruct details, int codec, int plainBytes, string cause)
    {
        const int Double = 5;
        using var stream = new MemoryStream();
        using var file = new ParquetAssembler(stream);
        var header = new ThriftStruct
        {
            [PageField.Type] = 0,
            [PageField.PlainBytes] = plainBytes,
            [PageField.StoredBytes] = 8,
            [PageField.Data] = details,
        };
        file.WritePage(header, "12345678"u8);
        file.AddChunk(
            new ThriftStruct
            {
                [MetaField.Type] = Double,
                [MetaField.Codec] = codec,
                [MetaField.Values] = rows,
                [MetaField.StoredBytes] = stream.Length - 4,
                [MetaField.DataStart] = 4L,
            }
        );
        file.EndGroup(rows);
        var column = new ThriftStruct { [SchemaField.Type] = Double, [SchemaField.Name] = "a" };
        file.Finish(new ThriftStruct(), [new ThriftStruct { [SchemaField.Children] = 1 }, column]);

        string path = Write("t.parquet", stream.ToArray());
        long before = GC.GetAllocatedBytesForCurrentThread();
        Expect.Refused<InvalidDataException>(() => TableFile.Open(path, ["a"]).View.ToTensor("a"), "t.parquet", cause);
        Expect.AtMost(GC.GetAllocatedBytesForCurrentThread() - before, 4e6);
    }
}
