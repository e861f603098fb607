using System.Text;
using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace TensorKaczmarz.Tests.IO;

/// <summary>Tables as loggers and oscilloscopes lay them out. In each, the named column holds 1.5, -2.25 and 3.</summary>
public sealed class CsvInstrumentTests : FileTests
{
    private const string Campbell =
        "\"TOA5\",\"Site\",\"CR1000\",\"12\",\"Std.32\",\"CPU:p.CR1\",\"55\",\"Fast\"\n\"TIMESTAMP\",\"RECORD\",\"a\"\n"
        + "\"TS\",\"RN\",\"Deg C\"\n\"\",\"\",\"Avg\"\n";

    private const string LabView = "LabVIEW Measurement\t\nDecimal_Separator\t,\nDate\t2024/03/01\n***End_of_Header***\t\n";
    private const string Segment =
        "\t\nChannels\t1\t\nSamples\t1\t\nX0\t0,0E+0\t\n***End_of_Header***\t\t\nX_Value\ta\tComment\n";

    public static TheoryData<string, string, string> Files =>
        new()
        {
            {
                "a",
                "2 lines of units",
                Campbell + "\"2024-03-01 10:00:00\",0,1.5\n\"2024-03-01 10:00:01\",1,-2.25\n\"2024-03-01 10:00:02\",2,3\n"
            },
            {
                "a",
                "4 lines of repeated header",
                Campbell + "\"2024-03-01 10:00\",0,1.5\n" + Campbell + "\"2024-03-02 10:00\",1,-2.25\n"
                    + "\"2024-03-02 10:01\",2,3\n"
            },
            { "CH1", "Increment = 1e-05", "X,CH1,Start,Increment,\nSequence,Volt,-3e-03,1e-05\n0,1.5,\n1,-2.25,\n2,3,\n" },
            { "CH2", "1 line of units", "X,CH1,CH2,\nSecond,Volt,Volt,\n0,1,1.5,\n1e-3,1,-2.25,\n2e-3,1,3,\n" },
            {
                "II",
                "hh:mm:ss",
                "'Elapsed time','I','II'\n'hh:mm:ss.mmm','mV','mV'\n'0:00.000',-,1.5\n'0:00.004',1,-2.25\n'0:00.008',1,3\n"
            },
            { "V5", "units", "'sample interval','MLII','V5'\n'0.00277778 sec','adu','adu'\n0,1,1.5\n1,1,-2.25\n2,1,3\n" },
            {
                "V5",
                "units",
                "   Elapsed time\t   MLII\t     V5\n      (seconds)\t   (mV)\t   (mV)\n 0.000\t 1\t 1.5\n"
                    + " 0.003\t 1\t -2.25\n 0.006\t 1\t 3\n"
            },
            {
                "a",
                "segments",
                LabView + Segment + "0,000\t1,500\n" + Segment + "0,001\t-2,250\tgain changed\n"
                    + Segment + "0,002\t3,000\n"
            },
            {
                "a",
                "segments",
                LabView + Segment + "\t1,5\n***Start_Special***\n7\t7\n***End_Special***\nNotes\tnew\n"
                    + Segment + "\t-2,25\n\t3\n"
            },
            {
                "a",
                "segments",
                "LabVIEW Measurement,\nSeparator,Comma\n,\nX_Value,a,Comment\n0,1.5\n,\nChannels,1,\nX_Value,a,Comment\n"
                    + "1,-2.25\n2,3\n"
            },
            { "Channel A", "units", "Time;Channel A\n(ms);(V)\n\n0,00;1,5\n0,01;-2,25\n0,02;3\n" },
            { "2", "units", "x-axis,1,2\nsecond,Volt,Volt\n-1.0E-03,+0.0E+00,+1.5E+00\n-995.0E-06,1,-2.25\n0,1,3\n" },
            { "1", "units", "x-axis,1\nsecond,Ampere\n-1.0E-03,+1.5E+00\n-995.0E-06,-2.25\n0,3\n" },
            {
                "CH1",
                "5 lines of titles",
                "Model,MSO54\nChannel,CH1\nWaveform Type,ANALOG\nRecord Length,3\nLabel,\n\nTIME,CH1\n0,1.5\n"
                    + "1e-9,-2.25\n2e-9,3\n"
            },
            { "Column5", "no header", "Record Length,3,,0.0,1.5,\nSource,CH1,,0.1,-2.25,\n,,,0.2,3,\n" },
            {
                "CH2",
                "3 lines of titles",
                "Record Length,Analog:3\nSample Interval,CH1:1e-9,CH2:1e-9\nHorizontal Scale,2e-3,,\nSource,CH1,CH2\n"
                    + "Second,Value,Value\n0,1,1.5\n1,1,-2.25\n2,1,3\n"
            },
            {
                "Temp, °C",
                "1 line of titles",
                "\"Plot Title: 7\"\n\"#\",\"Date Time, GMT\",\"Temp, °C\",\"Stopped\"\n1,03/01/24 01:00:00 PM,1.5\n"
                    + "2,03/01/24 02:00:00 PM,-2.25\n3,03/01/24 03:00:00 PM,3,Logged\n"
            },
            {
                "Temp",
                "1 line of titles",
                "Plot Title: 7\n#,Date Time,Temp,Host,Stopped\n1,03/01/24 13:00,1.5,,\n2,03/01/24 14:00,-2.25,,\n"
                    + "3,03/01/24 15:00,3,,\n"
            },
            { "Flow", "units", "Time,Flow\nms,l/min\n0,+ 1.5\n1,-  2.25\n2,+ 3\n" },
            { "RH", "units", "When,Temp,RH\n,Celsius,percent\n10:00,1,1.5\n10:01,1,-2.25\n10:02,1,3\n" },
            { "410", "numbers on line 1", "time,400,410\n0,1,1.5\n1,1,-2.25\n2,1,3\n" },
            { "a", "'END OF DATA' on line 5", "t,a\n0,1.5\n1,-2.25\n2,3\nEND OF DATA\n" },
            { "a", "1 line of repeated header, on line 3", "id,a\nx,1.5\nid,a\ny,-2.25\nz,3\n" },
            { "a", "2 comments", "t,a\n0,1.5\n# paused\n# resumed\n1,-2.25\n2,3\n" },
            { "a", "1 summary row, 'Total' on line 6", "t,a\n0,1.5\n1,-2.25\n2,3\n,\nTotal,2.25\n" },
            { "a", "3 summary rows", "id,a\nx,1.5\nMax,-2.25\ny,3\nMin,-2.25\nMEAN:,0.75\nStd. dev,2\n,\n" },
            {
                "a",
                "2 summary rows",
                "day,a\n2024-01-01,1.5\nSubtotal January,1.5\n2024-02-01,-2.25\n2024-02-02,3\nGrand total,2.25\n"
            },
            { "a", "'Sum'", "t,id,a\n0,x,1.5\n1,y,-2.25\n2,z,3\n,Sum,2.25\n" },
            { "a", "'Total'", ",id,a\n0,x,1.5\n1,y,-2.25\n2,z,3\n3,Total,2.25\n" },
            { "1", "numbers on line 1", ",0,1\n0,7,1.5\n1,7,-2.25\n2,7,3\n" },
            { "2", "numbers on line 1", "0,1,2\n0.5,7.0,1.5\n-0.1,7.0,-2.25\n0.3,7.0,3.0\n" },
        };

    [Theory]
    [MemberData(nameof(Files))]
    public void The_rows_are_read_and_the_rest_is_noted(string column, string note, string text)
    {
        string path = Write("t.csv", text);
        DataFrame frame = Csv.Read(path);
        IDataView view = Csv.Open(path, [column]);
        Assert.Equal([1.5, -2.25, 3], frame[column].Cast<double?>());
        Assert.Equal([1.5, -2.25, 3], view.ToTensor(column).Values);
        Assert.Equal([1.5, -2.25, 3], view.ToTensor(column).Values);
        Assert.Contains(note, string.Join('\n', Csv.NotesOn(frame)), StringComparison.Ordinal);
        Assert.Equal(Csv.NotesOn(frame), Csv.NotesOn(view));
    }

    [Theory]
    [InlineData("a,note\n1,\n2,\n3,Total\n", 2)]
    [InlineData("n,site,a\n1,north,1\n2,south,2\n3,Total,3\n", 2)]
    [InlineData("a,kind\n1,mean\n2,peak\n3,mean\n", 3)]
    [InlineData("a,who\n1,Ann\n2,Bob\n3,Max\n", 3)]
    [InlineData("kind,a\nraw,1\nmean,2\nmean,3\n", 3)]
    public void A_last_row_is_a_total_by_its_label_in_any_column_of_text_unless_that_recurs(string text, int rows)
    {
        TableFile table = TableFile.Open(Write("t.csv", text), ["a"]);
        Assert.Equal(Enumerable.Range(1, rows).Select(i => (double)i), table.View.ToTensor("a").Values);
        Assert.Equal(rows == 2, table.Notes.Any(note => note.Contains("1 summary row, 'Total'", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("t,a\n0,1\n\n1,NA\n,\n2,3\n,\n", 4)]
    [InlineData("# t a\n0 1\n1 2\n", 2)]
    [InlineData("t,a,b\n2024-01-01 00:00:00,NA,NA\n2024-01-01 00:00:01,1,2\n2024-01-01 00:00:02,1,2\n", 3)]
    [InlineData("t,a,b\n2024-01-01,ERR,FAIL\n2024-01-02,1,2\n2024-01-03,1,2\n", 3)]
    [InlineData("id,a,b\nx,NA,NA\ny,1,2\nz,1,2\n", 3)]
    [InlineData("a,b\nERR,ERR\n1,2\n3,4\n", 3)]
    [InlineData("id,Na\nx,1\ny,2\n", 2)]
    [InlineData("who,a\nAnn,1\nBob,2\nMax,3\n", 3)]
    [InlineData("rating,a\nGood,1\n,\nAverage,2\nPoor,3\nAverage,4\n", 5)]
    [InlineData("stat,a\nmean,1\nstd,2\n", 2)]
    [InlineData("t,a,status\n0,1,\n1,2,OVER\n", 2)]
    public void An_ordinary_table_keeps_every_row_and_has_no_notes(string text, int rows)
    {
        DataFrame frame = Csv.Read(Write("t.csv", text));
        Assert.Equal(rows, frame.Rows.Count);
        Assert.Empty(Csv.NotesOn(frame));
    }

    [Theory]
    [InlineData("2024-01-01 00:00:00,NA,NA\n2024-01-01 00:00:01,1,2\n2024-01-01 00:00:02,1,2\n")]
    [InlineData("2024-01-01 00:00:00,,\n2024-01-01 00:00:01,1,2\n2024-01-01 00:00:02,1,2\n")]
    [InlineData("NA,NA\n1,2\n3,4\n")]
    [InlineData("∞,∞\n1,2\n3,4\n")]
    [InlineData("1,2\nNA,NA\n3,4\n5,6\n7,8\n9,1\n")]
    [InlineData("0,1\n1,2\n2,3\n")]
    [InlineData("0,1\n0.1,0.995\n0.2,0.98\n")]
    [InlineData("0,1,2\n1,1.5,2.5\n0,1.5,2.5\n")]
    [InlineData("0,1,2\n0.1,1.5,2.5\n0.2,1.5,2.5\n")]
    public void A_file_without_a_header_loses_no_row(string text)
    {
        DataFrame frame = Csv.Read(Write("t.csv", text));
        Assert.Equal(text.Count(letter => letter == '\n'), frame.Rows.Count);
        Assert.Contains("no header", Csv.NotesOn(frame)[0], StringComparison.Ordinal);
    }

    [Fact]
    public void The_names_asked_for_settle_whether_a_range_is_a_header()
    {
        string path = Write("t.csv", "0,1,2\n0.5,1.5,2.5\n0.1,1.5,2.5\n");
        Assert.Equal([0, 0.5, 0.1], Csv.Open(path, ["Column1"]).ToTensor("Column1").Values);
        Assert.Equal([4], Csv.Open(Write("t.csv", "0,1\n3,4\n"), ["1"]).ToTensor("1").Values);
    }

    [Theory]
    [InlineData("t,a\n0,∞\n1,2\n2,-∞\n")]
    [InlineData("t,a\n0,Inf\n1,2\n2,-inf\n")]
    [InlineData("t,a\n0,1e999\n1,2\n2,-Infinity\n")]
    [InlineData("t,a\n0,-9.90000000E+37\n1,2\n2,+9.91E+37\n")]
    [InlineData("t,a\n0,+OVER\n1,2\n2,OL\n")]
    [InlineData("t,a\n(s),(V)\n0,Infinity\n1,2\n2,\"-INF\"\n")]
    public void Readings_over_range_are_missing_and_counted_once(string text)
    {
        TableFile table = TableFile.Open(Write("t.csv", text), ["a"]);
        Assert.Equal([double.NaN, 2, double.NaN], table.View.ToTensor("a").Values);
        Assert.Equal([null, 2, null], table.ToDataFrame()["a"].Cast<double?>());
        Assert.Contains("2 over-range values", table.Notes[^1], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("t,a\n0,1\n1,2\n2,3\nt,b\n3,4\n4,5\n", "Line 5 starts a table with other columns")]
    [InlineData(LabView + Segment + "0\t1\n\t\nX_Value\tb\tComment\n1\t2\n", "other columns")]
    [InlineData("t,a\n0,1\n1,2\n2,3\npaused\n3,4\n4,5\n", "Line 5 has 1 cells")]
    public void A_table_that_changes_midway_is_refused(string text, string cause) =>
        Expect.Refused<InvalidDataException>(() => Csv.Read(Write("t.csv", text)), cause);

    [Fact]
    public void Units_are_kept_and_a_name_with_a_comma_is_found_by_its_start()
    {
        TableFile table = TableFile.Open(Write("t.csv", "t,\"Temp, probe 7\"\n(ms),[V]\n0,1\n1,2\n"), ["temp"]);
        Assert.Equal([1, 2], table.View.ToTensor("temp").Values);
        Assert.Equal(["ms", "V"], table.ColumnNames.Select(name => table.Units[name]));
        Assert.Contains("'Temp, probe 7'", table.Notes[^1], StringComparison.Ordinal);
        Expect.Refused<ArgumentException>(() => Csv.NotesOn(new DataFrame()), "Csv.Read");
    }

    [Theory]
    [InlineData("é", "e\u0301")]
    [InlineData("Việt", "Vie\u0323\u0302t")]
    [InlineData("й", "и\u0306")]
    [InlineData("ガ", "カ\u3099")]
    [InlineData("한", "\u1112\u1161\u11AB")]
    [InlineData("\u212B", "A\u030A")]
    public void Accents_are_taken_apart_without_ICU(string composed, string decomposed)
    {
        Assert.Equal(decomposed, Accents.Decomposed(composed));
        Assert.Equal([1], Csv.Open(Write("t.csv", $"t,{decomposed}\n0,1\n"), [composed]).ToTensor(composed).Values);
    }

    [Fact]
    public void Altered_files_are_read_or_refused()
    {
        var random = new Random(1);
        byte[] likely = [.. "0,;\t\n\"'#-* a"u8];
        foreach (object[] row in Files)
        {
            for (int trial = 0; trial < 12; trial++)
            {
                byte[] bytes = Encoding.UTF8.GetBytes((string)row[2]);
                for (int change = 0; change < trial; change++)
                {
                    bytes[random.Next(bytes.Length)] = likely[random.Next(likely.Length)];
                }

                string path = Write("t.csv", trial % 3 == 0 ? bytes[..random.Next(bytes.Length)] : bytes);
                Exception? error = Record.Exception(() => Csv.Read(path));
                Assert.True(error is null or InvalidDataException, $"{File.ReadAllText(path)}\n{error}");
            }
        }
    }
}
