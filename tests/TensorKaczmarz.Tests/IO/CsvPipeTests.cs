using System.Text;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.Tests.IO;

public sealed class CsvPipeTests : FileTests
{
    public static TheoryData<string> Tables =>
        [
            "a,b\n1.5,2\n3,4",
            "a,b\n",
            "\uFEFFt,A,b\r\n0,1.5,2\r\n\r\n1,3,4\r\n",
            "a,b\r1.5,2\r3,4\r",
            "a;b\n1,5;2\n1,234;NA\n",
            "t\ta\tb\n0,000\t1,234\t2\n0,001\t3\t4\n",
            "a|b|\n1.5|2|\n3|4|\n",
            "# a  b\n 1.5  2\n 3  4\n",
            "sep=;\na;b\n1,5;2\n",
            "Run 5\n\n# by \"me\"\nt,a,b\ns,mV,mV\n0,1.5,2\n# pause\n1,OVER,9.9E+37\n,,\n2,3,4\n",
            "a,b,\"two\nlines\"\n1.5,2,\"x,\r\n\"\"y\"\"\"\n3,4, z \n",
            "a,b,=note\n-1.5,2,=1+1\n3,4,\"@é\"\n5,6\n",
            "t,a,b\n0,1.5,2\nt,a,b\n1,3,4\nTotal,4.5,6\nEnd of data\n",
            "'t','a','b'\n'sec','mV','mV'\n0,1.5,2\n",
            "TOA5,station\nTIMESTAMP,a,b\nTS,V,V\n,Avg,Avg\n2024-01-01 00:00,1.5,2\n2024-01-01 00:01,NAN,2\n",
            "t,a,b\n-,-,-\n0,1.5,2\n",
            ",a,b\n0,1.5,2\n1,,4\n",
        ];

    [Theory]
    [MemberData(nameof(Tables))]
    public void The_output_is_that_of_a_file_however_the_input_is_cut(string text) =>
        Assert.All(
            [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode],
            encoding => MatchesFile(encoding.GetBytes(text), ["a", "b"])
        );

    [Fact]
    public void Other_encodings_and_the_options_are_read_as_in_a_file()
    {
        MatchesFile(Encoding.Latin1.GetBytes("a,unit\n1,é\n2,°C\n"), ["a"]);
        MatchesFile(Encoding.Latin1.GetBytes("a,unit\n1,é\n"), ["a"], new CsvOptions { Encoding = Encoding.Latin1 });
        MatchesFile("a\n1.5\n\n2\n"u8.ToArray(), ["a"]);
        MatchesFile("1.5,2\n3,4\n"u8.ToArray(), ["Column2"]);
        MatchesFile("Title\n1.5,2\n3,4\n"u8.ToArray(), ["Column1"], new CsvOptions { HeaderLine = 0 });
        MatchesFile("Source,a\nt,a\n0,2\n"u8.ToArray(), ["a"], new CsvOptions { HeaderLine = 2 });
        MatchesFile("a:b\n1,234:2\n"u8.ToArray(), ["a"], new CsvOptions { Separator = ':', DecimalMark = ',' });
    }

    [Theory]
    [InlineData("\n", "utf-8")]
    [InlineData("\r", "utf-8")]
    [InlineData("\r\n", "utf-8")]
    [InlineData("\r\n", "utf-16")]
    public void Each_line_is_answered_before_the_next_is_asked_for(string ending, string encodingName)
    {
        string[] lines = ["a", "1", "2", "3"];
        string[] answers = ["a,y\n", "1,1\n", "2,2\n", "3,3\n"];
        Encoding encoding = Encoding.GetEncoding(encodingName);
        var output = new MemoryStream();
        var input = new PartedStream(
            lines.Select(line => encoding.GetBytes(line + ending)),
            given => Assert.Equal(string.Concat(answers[..given]), Encoding.UTF8.GetString(output.ToArray()))
        );

        var pipe = new CsvPipe(input, output, ["a"], ["y"]);
        Assert.Equal("a,y\n"u8.ToArray(), output.ToArray());
        Assert.Equal([1.0, 2, 3], CopyFirstColumn(pipe, width: 1));
    }

    [Fact]
    public void A_stray_quote_is_refused_without_waiting_for_another()
    {
        var input = new PartedStream(["a,b\n"u8.ToArray(), "1,5\" pipe\n"u8.ToArray()], given => Assert.InRange(given, 0, 1));
        var pipe = new CsvPipe(input, Stream.Null, ["a"], ["y"]);
        Expect.Refused<InvalidDataException>(() => CopyFirstColumn(pipe, width: 1), "Line 2", "stray quote");
    }

    [Fact]
    public void A_fast_input_costs_neither_a_write_nor_memory_for_each_row()
    {
        const int Rows = 200_000;
        var output = new CountingStream();
        var pipe = new CsvPipe(Input("a,b\n" + string.Concat(Enumerable.Repeat("1.5,2\n", Rows))), output, ["a"], ["y"]);
        var values = new double[1];
        long before = GC.GetAllocatedBytesForCurrentThread();
        while (pipe.ReadRow(values, out _))
        {
            pipe.WriteRow(values);
        }

        // The text itself passes through strings, at 12 bytes a row.
        Expect.AtMost(GC.GetAllocatedBytesForCurrentThread() - before, 24 * Rows, "The allocation");
        Assert.InRange(output.Writes, 1, Rows / 1000);
    }

    [Fact]
    public void Rows_may_be_written_late_but_not_early()
    {
        var output = new MemoryStream();
        var pipe = new CsvPipe(Input("a,b\n1,x\n2,y\n"), output, ["a"], ["y"]);
        pipe.ReadRow(new double[1], out _);
        pipe.ReadRow(new double[1], out _);
        Expect.Refused<ArgumentException>(() => pipe.WriteRow([1, 2]), "Expected 1 value, but got 2");
        pipe.WriteRow([double.NaN]);
        pipe.WriteRow([7]);
        pipe.Flush();

        Assert.Equal("a,b,y\n1,x,\n2,y,7\n"u8.ToArray(), output.ToArray());
        Assert.Throws<InvalidOperationException>(() => pipe.WriteRow([1]));
    }

    [Theory]
    [InlineData("Who,a\ns01,1\n s01 ,2\n,3\n,4\ns01,5\n", "+-+-+", null)]
    [InlineData("Who,a\n1,1\nMean,2\nMean,3\nctrl,\n", "++-+", "'Mean' on line 3 for data")]
    [InlineData("a\n1\n2\n", "+-", "no column 'who'")]
    public void A_group_starts_where_its_text_changes(string text, string expected, string? note)
    {
        var pipe = new CsvPipe(Input(text), Stream.Null, ["a"], ["y"], "who");
        string starts = "";
        while (pipe.ReadRow(new double[1], out bool startsGroup))
        {
            starts += startsGroup ? "+" : "-";
        }

        Assert.Equal(expected, starts);
        Assert.Equal(note is null ? [] : [true], pipe.Notes.Select(given => given.Contains(note!, StringComparison.Ordinal)));
    }

    [Fact]
    public void Padding_at_the_end_is_read_as_missing_with_a_note()
    {
        var pipe = new CsvPipe(Input("a,b\n1,2\n,\n"), Stream.Null, ["a"], ["y"]);
        Assert.Equal([1, double.NaN], CopyFirstColumn(pipe, width: 1));
        Assert.Contains("empty rows from line 3", Assert.Single(pipe.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void The_added_columns_keep_the_mark_that_they_began_with()
    {
        var output = new MemoryStream();
        var pipe = new CsvPipe(Input("a;b\n1;2\n1,5;2\n"), output, ["a"], ["y"]);
        while (pipe.ReadRow(new double[1], out _))
        {
            pipe.WriteRow([0.5]);
        }

        Assert.Equal("a;b;y\n1;2;0.5\n1,5;2;0.5\n"u8.ToArray(), output.ToArray());
        Assert.Contains("--decimal", Assert.Single(pipe.Notes), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("x,b\n1,2\n", "no column 'a'. The columns are: x, b")]
    [InlineData("a;b\n1,234;2\n", "line 2, column 'a': '1,234' may have a decimal mark")]
    [InlineData("a\tb\n1.234\t2\n1,5\t2\n", "line 3, column 'a': '1,5' does not use the decimal mark")]
    [InlineData("a,b\r\n1,2\r\n\r\n3,4,5\r\n", "Line 4 has 3 cells")]
    [InlineData("a,b\n1,\"x\ny\"\n2,z,z\n", "Line 4 has 3 cells")]
    [InlineData("a,b\n1,2\n3", "Line 3 has 1 cells")]
    [InlineData("t,a\n0,ERR\n", "line 2, column 'a': 'ERR' is not a number")]
    [InlineData("a,b\n1,2\nrestart\n3,4\n", "Line 3 is text among the data")]
    [InlineData("A short run\nt,a\n0,1\n", "--header-line")]
    [InlineData("who,a\nx,1\nTotal,1\n", "Line 3 is labelled 'Total'")]
    [InlineData("a,b\n1,\"open\n2,3\n", "Line 2 has a stray quote")]
    public void A_fault_is_refused_with_its_line_and_cause(string text, string cause) =>
        Assert.All(Cuts(Encoding.UTF8.GetBytes(text)), input =>
            Expect.Refused<InvalidDataException>(() => CopyFirstColumn(new CsvPipe(input, Stream.Null, ["a"], ["y"]), 1), cause)
        );

    [Fact]
    public void An_endless_input_is_refused_if_it_lacks_a_column_or_a_line_ending()
    {
        var misnamed = new PartedStream(Enumerable.Repeat("1,2\n"u8.ToArray(), int.MaxValue).Prepend("x,b\n"u8.ToArray()));
        var unbroken = new PartedStream(Enumerable.Repeat(Encoding.UTF8.GetBytes(new string('x', 9999)), int.MaxValue));

        Expect.Refused<InvalidDataException>(() => _ = new CsvPipe(misnamed, Stream.Null, ["a"], ["y"]), "no column 'a'");
        Expect.Refused<InvalidDataException>(() => _ = new CsvPipe(unbroken, Stream.Null, ["a"], ["y"]), "Line 1 is longer");
    }

    [Fact]
    public void A_column_that_is_already_there_is_refused_before_any_output()
    {
        var output = new MemoryStream();
        Expect.Refused<ArgumentException>(() => _ = new CsvPipe(Input("a,y\n"), output, ["a"], ["y"]), "has a column 'y'");
        Assert.Equal(0, output.Length);
    }

    private static MemoryStream Input(string text) => new(Encoding.UTF8.GetBytes(text));

    private static Stream[] Cuts(byte[] bytes) =>
        [new MemoryStream(bytes), new PartedStream(bytes.Chunk(1)), new PartedStream(bytes.Chunk(7))];

    private static List<double> CopyFirstColumn(CsvPipe pipe, int width)
    {
        List<double> copied = [];
        var values = new double[width];
        while (pipe.ReadRow(values, out _))
        {
            copied.Add(values[0]);
            pipe.WriteRow([values[0]]);
        }

        pipe.Flush();
        return copied;
    }

    private void MatchesFile(byte[] bytes, string[] names, CsvOptions? options = null)
    {
        TableFile table = TableFile.Open(Write("in.csv", bytes), names, options);
        IDataView copied = new MLContext().Transforms.CopyColumns("y", names[0]).Fit(table.View).Transform(table.View);
        using var file = new OutputFile(At("out.csv"));
        table.WriteWithColumns(file, copied, ["y"]);
        file.Commit();

        foreach (Stream input in Cuts(bytes))
        {
            var output = new MemoryStream();
            var pipe = new CsvPipe(input, output, names, ["y"], options: options);
            Assert.Equal(table.View.GetColumn<double>(names[0]), CopyFirstColumn(pipe, names.Length));
            Assert.Equal(Encoding.UTF8.GetString(File.ReadAllBytes(At("out.csv"))), Encoding.UTF8.GetString(output.ToArray()));
            Assert.Equal(table.Notes.Count > 0, pipe.Notes.Count > 0);
        }
    }

    /// <summary>Hands out one part for each read, after telling how many it has given.</summary>
    private sealed class PartedStream(IEnumerable<byte[]> parts, Action<int>? beforeRead = null) : MemoryStream
    {
        private readonly IEnumerator<byte[]> next = parts.GetEnumerator();
        private int given;

        public override int Read(Span<byte> buffer)
        {
            beforeRead?.Invoke(given);
            if (!next.MoveNext())
            {
                return 0;
            }

            given++;
            next.Current.CopyTo(buffer);
            return next.Current.Length;
        }
    }

    private sealed class CountingStream : MemoryStream
    {
        public int Writes { get; private set; }

        public override void Write(ReadOnlySpan<byte> buffer) => Writes++;
    }
}
