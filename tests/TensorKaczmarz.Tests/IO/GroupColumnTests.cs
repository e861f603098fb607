using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.Tests.IO;

public sealed class GroupColumnTests : FileTests
{
    [Theory]
    [InlineData("a,Who\n1, s01 \n2,\"s01\"\n3,\n4,NA\n", "s01|s01||NA")]
    [InlineData("Who,a\n9007199254740992,1\n9007199254740993,2\n", "9007199254740992|9007199254740993")]
    [InlineData("Who,a\n2024-01-01,1\n2024-01-02,2\n", "2024-01-01|2024-01-02")]
    [InlineData("Who,a\n1,1\n1,2\n1,3\nMean,4\nMean,5\n2,6\n", "1|1|1|Mean|Mean|2")]
    [InlineData("Who,a\n1,1\n1,2\nN 2,3\n2,4\nTotal,5\nTotal,6\n", "1|1|N 2|2|Total|Total")]
    [InlineData("Who,a\n,mV\nMean,1\nMean,2\n", "Mean|Mean")]
    [InlineData("a,Who\n1,s01\n2,Mean\n3,Mean\n6,Total\n", "s01|Mean|Mean")]
    public void A_csv_file_gives_its_groups_as_typed(string text, string groups)
    {
        IDataView view = TableFile.OpenGrouped(Write("t.csv", text), ["a"], "who").View;

        Assert.Equal(["a", "who"], view.Schema.Select(column => column.Name));
        Assert.Equal(groups.Split('|'), view.GetColumn<string>("who"));
        Assert.Equal(groups.Split('|').Select((_, row) => row + 1.0), view.GetColumn<double>("a"));
    }

    [Fact]
    public void A_parquet_column_of_any_type_marks_groups()
    {
        var day = new DateTime(2024, 1, 1);
        var frame = new DataFrame(
            new DoubleDataFrameColumn("a", [1.0, 2, 3]),
            new StringDataFrameColumn("text", ["s01", "s01", "s02"]),
            new Int64DataFrameColumn("long", [1L << 53, 1L << 53, (1L << 53) + 1]),
            new BooleanDataFrameColumn("flag", [true, true, false]),
            new DateTimeDataFrameColumn("day", [day, day, day.AddDays(1)]),
            new DoubleDataFrameColumn("gap", new double?[] { null, null, 0 })
        );
        TableFile.Write(At("t.parquet"), frame);

        Assert.All(["TEXT", "long", "flag", "day", "gap"], name =>
        {
            string[] groups = [.. TableFile.OpenGrouped(At("t.parquet"), ["a"], name).View.GetColumn<string>(name)];
            Assert.Equal([true, true, false], groups.Select(group => group == groups[0]));
        });
    }

    [Fact]
    public void A_signal_marks_groups()
    {
        var sketch = new EdfSketch(1, new SignalSketch("Stage", [0, 0, 10]), new SignalSketch("a", [1, 2, 3]));
        TableFile table = TableFile.OpenGrouped(Write("t.edf", sketch.Bytes()), ["a"], "stage");
        Assert.Equal(["0", "0", "1"], table.View.GetColumn<string>("stage"));
    }

    [Theory]
    [InlineData("t.csv", "s01")]
    [InlineData("t.csv", "Mean")]
    [InlineData("t.parquet", "s01")]
    public void No_string_is_made_for_each_row(string name, string group)
    {
        const int Rows = 20_000;
        TableFile.Write(At(name), Csv.Read(Write("in.csv", "who,a\n" + string.Concat(Enumerable.Repeat($"{group},1\n", Rows)))));
        IDataView view = TableFile.OpenGrouped(At(name), ["a"], "who").View;
        using DataViewRowCursor cursor = view.GetRowCursor(view.Schema);
        ValueGetter<ReadOnlyMemory<char>> getter = cursor.GetGetter<ReadOnlyMemory<char>>(view.Schema["who"]);
        ReadOnlyMemory<char> label = default;
        cursor.MoveNext();
        getter(ref label);

        long before = GC.GetAllocatedBytesForCurrentThread();
        while (cursor.MoveNext())
        {
            getter(ref label);
        }

        Expect.AtMost(GC.GetAllocatedBytesForCurrentThread() - before, Rows, "The allocation");
        Assert.Equal(group, label.ToString());
    }

    [Fact]
    public void Columns_are_added_to_a_grouped_table()
    {
        TableFile table = TableFile.OpenGrouped(Write("t.csv", "who,a\n1,1\n1,2\n1,3\nMean,4\nMean,5\n"), ["a"], "who");
        IDataView copied = new MLContext().Transforms.CopyColumns("copy", "a").Fit(table.View).Transform(table.View);
        using var output = new OutputFile(At("out.csv"));
        table.WriteWithColumns(output, copied, ["copy"]);
        output.Commit();

        Assert.Equal("who,a,copy\n1,1,1\n1,2,2\n1,3,3\nMean,4,4\nMean,5,5\n", File.ReadAllText(At("out.csv")));
    }

    [Theory]
    [InlineData("t.csv")]
    [InlineData("t.parquet")]
    public void An_absent_column_can_be_asked_for_and_is_refused(string name)
    {
        TableFile.Write(At(name), Csv.Read(Write("in.csv", "Who,a\nx,1\n")));
        TableFile table = TableFile.Open(At(name), ["a"]);

        Assert.True(table.HasColumn("WHO"));
        Assert.False(table.HasColumn("run"));
        Expect.Refused<InvalidDataException>(() => TableFile.OpenGrouped(At(name), ["a"], "run"), name, "no column 'run'");
        Expect.Refused<ArgumentException>(() => TableFile.OpenGrouped(At(name), ["a"], "a"), "'a' cannot both");
    }
}
