using System.Globalization;
using System.Text;
using Microsoft.Data.Analysis;

namespace TensorKaczmarz.Tests.IO;

public sealed class CsvTests : FileTests
{
    private const string Clean = "a,é\n20.7,289203891\n-1.5,0.25\n3,4\n";

    [Theory]
    [InlineData(Clean)]
    [InlineData("a,é\r\n20.7,289203891\r\n\r\n-1.5,0.25\r\n3,4\r\n,\r\n,\r\n")]
    [InlineData("a;é\n20,7;289203891\n-1,5;0,25\n3;4\n")]
    [InlineData("sep=;\na;é\n20,7;289.203.891\n−1,5;2,5E-01\n3;4\n")]
    [InlineData("a\té\t\n20.7\t289203891\t\n-1.5\t0.25\t\n3\t4\t\n")]
    [InlineData("\"a\",\"é\"\n\"20,7\",\"289,203,891\"\n\"-1,5\",\"0.25\"\n\"3\",\"4\"")]
    [InlineData(" a , é \n 20.7 , 289203891\n-1.5, 0.25\n3, 4\n")]
    [InlineData("Run 7 of the 5\" rig\n\na,é\n20.7,289203891\n-1.5,0.25\n3,4\n")]
    [InlineData("My title,,\n,,\nwhen,a,é\ns,mV,[m/s]\n2024-01-31,20.7,289203891\n\"1 Feb,\nlate\",-1.5,0.25\nx,3,4\n")]
    [InlineData("# logger v2, channel 3\na,é\n20.7,289203891\n# paused, then resumed\n-1.5,0.25\n#9,9\n3,4\n")]
    [InlineData("# a é\n2.07e+01 2.89203891e+08\n-1.5   0.25\n 3 4\n")]
    [InlineData("a,é\nuS,counts\n20.7,289203891\n-1.5,0.25\n3,4\n")]
    [InlineData(",a,é\n0,20.7,289203891\n1,-1.5,0.25\n2,3,4\n")]
    [InlineData("\"a\" \"é\"\n\"1\" 20.7 289203891\n\"2\" -1.5 0.25\n\"3\" 3 4\n")]
    [InlineData("a,é\n20.7,289203891,\n-1.5,0.25,\n3,4,\n")]
    [InlineData("t,a,é\n0.5,20.7,289203891\n#DIV/0!,-1.5,0.25\n1.5,3,4\n")]
    public void Tables_as_people_save_them_give_the_clean_result(string text) => ReadsClean(Write("t.csv", text));

    [Fact]
    public void Every_usual_encoding_gives_the_clean_result_in_any_culture()
    {
        CultureInfo.CurrentCulture = new CultureInfo("")
        {
            NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = "." },
        };
        Assert.All([Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.Latin1], encoding =>
        {
            ReadsClean(Write("marked.csv", [.. encoding.Preamble, .. encoding.GetBytes(Clean)]));
            ReadsClean(Write("bare.csv.gz", NpyTests.Gzip(encoding.GetBytes(Clean))));
        });
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
    }

    [Fact]
    public void A_frame_has_nulls_for_gaps_and_text_where_a_number_would_lose_something()
    {
        DataFrame frame = Csv.Read(Write("t.csv", ",x,x,id\n0,1.5,a,12345678901234567890\n,,,\n2,NA,\"b \"\"c\"\"\",2\n"));
        Assert.Equal(["Column1", "x", "x_2", "id"], frame.Columns.Select(column => column.Name));
        Assert.Equal([1.5, null, null], frame["x"].Cast<double?>());
        Assert.Equal(["b \"c\"", "12345678901234567890"], new[] { frame["x_2"][2], frame["id"][0] });
        Assert.Equal(["Column1", "Column2"], Csv.Read(Write("t.csv", "1.5,2\n3,4\n")).Columns.Select(column => column.Name));
        Assert.Equal([1.5, 2.25], Csv.Read(Write("t.csv", "x\n1,5\n2,25\n"))["x"].Cast<double>());
    }

    [Theory]
    [InlineData("a;b\n1,234;5\n2,345;6\n", "line 2", "--decimal")]
    [InlineData("a;b\n1,5;5\n2.5;6\n", "line 3", "decimal mark ','")]
    [InlineData("a,b\n1,2\n3,4\n3 V,4\n", "line 4, column 'a'", "'3 V' is not a number")]
    [InlineData("a,b\n1,2\n3,4\n5,6\n7,8\n9,1\n1,5,2\n", "Line 7", "3 cells")]
    [InlineData("a,b\n1,2\n3,4\n5,6\n7,8\n9,1\n1\n", "Line 7", "1 cells")]
    [InlineData("a,b,note\n1,2,5\" disk\n3,4,3\" disk\n", "Line 2", "stray quote")]
    [InlineData("t;a;b\n21.12;1,100;0\n", "line 2", "--decimal")]
    [InlineData("a,b\n1,2\n3,4\n#####,#####\n5,6\n", "line 4", "not a number")]
    [InlineData("x,y\n1,2\n", "no column 'a'", "x, y")]
    [InlineData("a,b,a\n1,2,3\n", "'a'", "columns 1 and 3")]
    [InlineData("", "t.csv", "empty")]
    public void Ambiguity_and_faults_are_refused_by_line_and_cause(string text, string place, string cause) =>
        Expect.Refused<InvalidDataException>(() => Csv.Open(Write("t.csv", text), ["a", "b"]).ToTensor("a"), place, cause);

    [Theory]
    [InlineData("a,b\n,\n1,2\n")]
    [InlineData("a,b\n#NV,#NV\n1,2\n")]
    [InlineData("a,b,c\n-,,\n1,2,3\n")]
    [InlineData("id,a\n#1,\n#2,1\n")]
    public void A_first_row_of_missing_values_keeps_its_place(string text) =>
        Assert.Equal([double.NaN, 1], Csv.Open(Write("t.csv", text), ["a"]).ToTensor("a").Values);

    [Fact]
    public void Options_settle_an_ambiguity()
    {
        string path = Write("t.csv", "a;b\n1,234;5\n");
        Assert.Equal([1.234, 1234], ",.".Select(mark => (double)Csv.Read(path, new CsvOptions { DecimalMark = mark })["a"][0]));
        Assert.Equal(
            1,
            Csv.Read(Write("t.csv", "400,410\n1,2\n"), new CsvOptions { HeaderLine = 1 })["400"].Cast<double>().Single()
        );
    }

    [Fact]
    public void An_endless_line_is_refused_wherever_it_starts() =>
        Assert.All([0, 600_000], rows =>
            Expect.Refused<InvalidDataException>(
                () =>
                    Csv.Open(
                            Write("t.csv", "a,b\n" + string.Concat(Enumerable.Repeat("1,2\n", rows)) + new string('7', 2 << 20)),
                            ["a"]
                        )
                        .ToTensor("a"),
                "limit"
            )
        );

    private static void ReadsClean(string path) =>
        Assert.All(
            [(Csv.Read(path), "a", "é"), (Csv.Open(path, ["A", "É"]), "A", "É")],
            ((Microsoft.ML.IDataView Data, string First, string Second) table) =>
                Assert.Equal(
                    [20.7, -1.5, 3, 289203891, 0.25, 4],
                    [.. table.Data.ToTensor(table.First).Values, .. table.Data.ToTensor(table.Second).Values]
                )
        );
}
