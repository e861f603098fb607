using System.Text;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.Tests.IO;

public sealed class TableFileTests : FileTests
{
    [Fact]
    public void Columns_are_added_in_the_spelling_of_the_table()
    {
        string path = Write("t.csv", "id;a\n007;1,50\n008;NA\n");
        TableFile table = TableFile.Open(path, ["A"]);
        List<double> shares = [];
        table.OnProgress = shares.Add;
        IDataView copied = new MLContext().Transforms.CopyColumns("copy", "A").Fit(table.View).Transform(table.View);

        using var output = new OutputFile(path);
        WrittenTable written = table.WriteWithColumns(output, copied, ["copy"]);
        output.Commit();

        Assert.Equal(["id", "a"], table.ColumnNames);
        Assert.Equal(2, written.Rows);
        Assert.Equal(1, written.EmptyRows);
        Assert.NotEmpty(shares);
        Assert.Equal("id;a;copy\n007;1,50;1,5\n008;NA;\n", File.ReadAllText(path));
    }

    [Theory]
    [InlineData("t.csv")]
    [InlineData("t.parquet")]
    public void Units_that_a_format_cannot_hold_are_noted(string name)
    {
        var units = new Dictionary<string, string> { ["a"] = "mV" };
        IReadOnlyList<string> notes = TableFile.Write(At(name), Csv.Read(Write("in.csv", "a,b\n1,2\n")), rate: 250, units);
        Assert.Equal(["Left out the units of 1 column (mV)."], notes);
    }

    [Fact]
    public void A_binary_file_is_refused_without_quoting_its_bytes()
    {
        Tensor3 values = Tensor3.Random(40, 30, 1, seed: 1);
        VariableFile.Write(At("a.mat"), values);
        Npy.Write(At("a.npy"), values);
        var noise = new byte[4000];
        new Random(1).NextBytes(noise);

        Expect.Refused<InvalidDataException>(() => TableFile.Open(At("a.mat"), ["a"]), "a.mat", "holds arrays");
        Expect.Refused<InvalidDataException>(() => TableFile.Open(At("a.npy"), ["a"]), "a.npy", "holds arrays");
        Expect.Refused<InvalidDataException>(() => TableFile.Open(Write("a.bin", noise), ["a"]), "not a text file");
        Expect.Refused<InvalidDataException>(
            () => TableFile.Open(Write("a.csv", "a,b\n1,2\n3,4\n5,\e[2J\n"), ["b"]).View.ToTensor("b"),
            "'\uFFFD[2J' is not a number"
        );
    }

    [Fact]
    public void A_table_opens_without_naming_its_columns()
    {
        TableFile table = TableFile.Open(Write("t.csv", "a,who,a\n1,x,2\nNA,y,4\n"));
        DataFrame frame = table.ToDataFrame();

        Assert.Equal(["a", "a_2"], table.View.Schema.Select(column => column.Name));
        Assert.Equal([2.0, 4.0], table.View.GetColumn<double>("a_2"));
        Assert.Equal([null, "y", 4.0], frame.Rows[1]);
        Assert.Null(table.Rate);
    }

    [Fact]
    public void A_frame_is_written_with_its_gaps_its_text_and_a_time_for_its_rate()
    {
        var frame = new DataFrame(
            new DoubleDataFrameColumn("a", [0.5, null]),
            new Int32DataFrameColumn("n", [null, -3]),
            new StringDataFrameColumn("who", ["=1+1", "x\ty"])
        );
        Assert.Empty(TableFile.Write(At("t.tsv"), frame, rate: 4));
        Assert.Equal("time\ta\tn\twho\n0\t0.5\t\t'=1+1\n0.25\t\t-3\t\"x\ty\"\n", File.ReadAllText(At("t.tsv")));
    }

    [Fact]
    public void A_note_belongs_to_the_file_that_needed_it()
    {
        const string Text = "é,a\n1,2\n";
        TableFile guessed = TableFile.Open(Write("old.csv", Encoding.Latin1.GetBytes(Text)), ["é"]);
        TableFile plain = TableFile.Open(Write("new.csv", Text), ["é"]);
        Assert.Contains("Windows-1252", Assert.Single(guessed.Notes), StringComparison.Ordinal);
        Assert.Empty(plain.Notes);
    }

    [Theory]
    [InlineData("new", 1, "fewer rows")]
    [InlineData("new", 3, "more rows")]
    [InlineData("a", 2, "already has a column 'a'")]
    [InlineData("absent", 2, "no column 'absent'")]
    [InlineData("single", 2, "Double")]
    public void Columns_that_do_not_fit_the_table_are_refused(string name, int rows, string cause)
    {
        TableFile table = TableFile.Open(Write("t.csv", "a,b\n1,2\n3,4\n"), ["a"]);
        var source = new DataFrame(
            new DoubleDataFrameColumn("new", new double[rows]),
            new SingleDataFrameColumn("single", new float[rows])
        );
        using var output = new OutputFile(At("out.csv"));
        Expect.Refused<ArgumentException>(() => table.WriteWithColumns(output, source, [name]), cause);
    }
}
