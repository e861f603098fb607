using System.Globalization;
using System.Text.Json;
using Microsoft.Data.Analysis;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Tests.Cli;

/// <summary><c>tkz fill</c>, on tables and on arrays.</summary>
public sealed class FillCommandTests : FileTests
{
    private const int Rows = 500;

    private static readonly Excerpt Leads = Gappy.Mixed(Rows, 3);

    public FillCommandTests()
    {
        string Cell(int t, int c) =>
            (t, c) switch
            {
                (20, 0) => "NA",
                (30, 1) => "",
                (40, 2) => "-9999.0",
                (50, 0) => "inf",
                (60, 1) => "25.000",
                _ => Leads[t, c].ToString("+0.0000;-0.0000", CultureInfo.InvariantCulture),
            };

        string Row(int t) => $"{t:000},{Cell(t, 0)},{Cell(t, 1)},{Cell(t, 2)},{(t == 70 ? "" : "1.50")},,\"x, {t}\"\n";
        Write("t.csv", "time,a,b,c,steady,dead,remark\n" + string.Concat(Enumerable.Range(0, Rows).Select(Row)));
    }

    [Fact]
    public void Only_the_gaps_and_outliers_of_a_table_change_their_text()
    {
        JsonElement report = Report("fill t.csv -o out.csv --missing -9999 --save-outliers where.csv --compare c.png --json");
        string[][] before = Cells("t.csv");
        string[][] after = Cells("out.csv");
        (int Row, int Column)[] changed =
        [
            .. from t in Enumerable.Range(0, Rows)
            from c in Enumerable.Range(0, 8)
            where before[t][c] != after[t][c]
            select (t, c),
        ];
        Assert.Equal([(20, 1), (30, 2), (40, 3), (50, 1), (60, 2), (70, 4)], changed);
        Assert.All(changed[..5], at => Assert.Equal(Leads[at.Row, at.Column - 1], Number(after[at.Row][at.Column]), 0.3));
        Assert.Equal("1.5", after[70][4]);

        Assert.Equal(["row,column", "60,b"], File.ReadAllLines(At("where.csv")));
        string[] counts = ["filled", "left", "outliers"];
        Assert.Equal([5, Rows, 1], counts.Select(name => report.GetProperty(name).GetInt32()));
        Assert.InRange(report.GetProperty("channels")[0].GetProperty("heldBackError").GetDouble(), 0.03, 0.2);
        Assert.Contains("have no data, so they stay missing: dead", report.GetProperty("notes").ToString());
        Assert.Equal(900, ArrayFile.Read(At("c.png")).Data.Lengths[1]);
    }

    [Fact]
    public void A_table_takes_a_mask_and_parquet_floats_take_a_mark_in_their_precision()
    {
        float Value(int t, int c) => (t, c) == (7, 1) ? -9999.9f : (float)Leads[t, c];
        IEnumerable<int> rows = Enumerable.Range(0, Rows);
        var frame = new DataFrame("abc".Select((name, c) => new SingleDataFrameColumn($"{name}", rows.Select(t => Value(t, c)))));
        TableFile.Write(At("t.parquet"), frame);
        Write("mask.csv", "c,a,b\n" + string.Concat(rows.Select(t => t == 9 ? "1,0,0\n" : "0,0,0\n")));

        Tkz("fill t.parquet -o out.parquet --missing -9999.9 --mask mask.csv").Succeeded();
        DataFrame filled = TableFile.Open(At("out.parquet")).ToDataFrame();
        Excerpt values = Signals.Of(Rows, 3, (t, c) => Convert.ToSingle(filled[t, c], CultureInfo.InvariantCulture));
        Assert.Equal([(7, 1), (9, 2)], values.ChangedFrom(Signals.Of(Rows, 3, (t, c) => Value(t, c))));
        Expect.AtMost(values.ErrorFrom(Leads), 0.02);
    }

    [Fact]
    public void An_edf_file_keeps_every_other_byte_and_clips_what_passes_its_range()
    {
        int Digital(int t) => (int)((300 * Leads[t, 0]) + (t is > 100 and < 200 ? 900 * double.SinPi((t - 100) / 100.0) : 0));
        int[] half = [.. Enumerable.Range(0, Rows).Select(t => (Digital(t) / 2) + (t % 3))];
        int[] full = [.. Enumerable.Range(0, Rows).Select(t => t is > 100 and < 200 ? -1000 : Digital(t))];
        byte[] before = new EdfSketch(5, new SignalSketch("half", half), new SignalSketch("full", full)).Bytes();
        Write("t.edf", before);

        Assert.Contains("Clipped", Tkz("fill t.edf -o out.edf --missing -100").Succeeded().Errors);
        byte[] after = File.ReadAllBytes(At("out.edf"));
        int gap = (3 * 256) + 400 + 200;
        Assert.Equal([.. before[256..gap], .. before[(gap + 200)..]], (byte[])[.. after[256..gap], .. after[(gap + 200)..]]);
        DataFrameColumn filled = TableFile.Open(At("out.edf")).ToDataFrame()["full"];
        Assert.All(Enumerable.Range(105, 90), t => Assert.Equal(Math.Min(Digital(t) / 10.0, 100), (double)filled[t], 8.0));
    }

    [Fact]
    public void A_picture_is_mended_under_a_mask_or_a_level_and_its_known_pixels_stay()
    {
        bool IsHole(int y, int x) => y is 10 or 11 && x is > 5 and < 20;
        Tensor3 truth = Tensor3.Create(24, 28, 3, (y, x, c) => (100 + (3 * x) + (2 * y * (c - 1))) / 255.0);
        Picture.FromTensor(Tensor3.Create(24, 28, 3, (y, x, c) => IsHole(y, x) ? 1 : truth[y, x, c])).Save(At("p.png"));
        Picture.FromTensor(Tensor3.Create(24, 28, 1, (y, x, _) => IsHole(y, x) ? 1 : 0)).Save(At("mask.png"));

        Tkz("fill p.png -o masked.png --mask mask.png --compare c.png").Succeeded();
        Assert.Contains("Filled 84 gaps", Tkz("fill p.png -o marked.png --missing 255").Succeeded().Output);
        Tensor3 filled = Picture.Read(At("masked.png")).ToTensor();
        Expect.SameBits(filled, Picture.Read(At("marked.png")).ToTensor());
        Assert.All(
            from y in Enumerable.Range(0, 24) from x in Enumerable.Range(0, 28) select (y, x),
            at => Assert.Equal(truth[at.y, at.x, 2], filled[at.y, at.x, 2], IsHole(at.y, at.x) ? 0.02 : 1e-6)
        );
    }

    [Theory]
    [InlineData("level")]
    [InlineData("time,meter")]
    public void A_column_that_only_rises_is_filled(string header)
    {
        string Row(int t) => (header.Contains(',') ? $"{t}," : "") + (t == 6 ? "NA" : $"{100 + (3 * t)}");
        Write("m.csv", string.Join('\n', [header, .. Enumerable.Range(0, 12).Select(Row)]));
        Tkz("fill m.csv -o out.csv").Succeeded();
        Assert.Equal(118, Number(Cells("out.csv")[6][^1]), 0.01);
    }

    [Fact]
    public void Gaps_in_a_column_that_is_no_channel_are_counted()
    {
        Write("s.csv", "time,a,state\n0,1.5,0\n1,,-9999\n2,0.5,1\n3,2.5,\n4,1.0,1\n");
        Assert.Contains("'time' (time), 'state' (marker, with 2 gaps)", Tkz("fill s.csv -o o.csv --missing -9999").Errors);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Pure_red_is_no_black_hole_but_colours_may_be_missing_apart(bool inWholePixels)
    {
        var random = new Random(1);
        double Holed(int y, int x, int c) => (y == 15 && x is > 5 and < 20) || (y < 6 && c > 0) ? 0 : 0.8;
        Tensor3 given = Tensor3.Create(20, 24, 3, (y, x, c) => inWholePixels ? Holed(y, x, c) : 0.8 * random.Next(2));
        Picture.FromTensor(given).Save(At("p.png"));
        int filled = Report("fill p.png -o out.png --missing 0 --json").GetProperty("filled").GetInt32();
        Assert.Equal(inWholePixels ? 14 * 3 : given.Values.Count(value => value == 0), filled);
    }

    [Fact]
    public void A_new_whole_number_is_never_the_mark_of_a_gap()
    {
        Picture.FromTensor(Tensor3.Create(12, 14, 1, (y, x, _) => (90 + x + y) / 255.0)).Save(At("p.png"));
        Tkz("fill p.png -o out.png --missing 100").Succeeded();
        Tensor3 filled = Picture.Read(At("out.png")).ToTensor();
        Assert.All(Enumerable.Range(0, 11), y => Assert.Equal(1, Math.Abs((255 * filled[y, 10 - y, 0]) - 100), 1e-3));
    }

    [Fact]
    public void A_picture_s_error_is_in_levels()
    {
        var random = new Random(1);
        Picture.FromTensor(Tensor3.Create(24, 28, 1, (y, x, _) => y == x ? 0 : random.Next(100, 135) / 255.0)).Save(At("p.png"));
        Assert.InRange(Report("fill p.png -o out.png --missing 0 --json").GetProperty("heldBackError").GetDouble(), 5, 20);
    }

    [Fact]
    public void A_mark_in_a_jpeg_gets_a_warning()
    {
        Picture.FromTensor(Tensor3.Create(16, 16, 1, (y, x, _) => y == x ? 0 : 0.5)).Save(At("p.jpg"));
        Assert.Contains("gaps may have been missed", Tkz("fill p.jpg -o out.png --missing 0").Succeeded().Errors);
    }

    [Fact]
    public void A_mask_that_leaves_no_value_is_named()
    {
        Npy.Write(At("a.npy"), Tensor3.Create(4, 4, 2, (y, x, _) => y == x ? double.NaN : 1));
        Npy.Write(At("known.npy"), Tensor3.Create(4, 4, 2, (y, x, _) => y == x ? 0 : 1));
        Assert.Contains("wrong way round", Tkz("fill a.npy -o out.npy --mask known.npy").Errors);
    }

    [Fact]
    public void A_map_s_no_data_value_is_a_gap_unless_another_is_given()
    {
        TiffDirectory tags = LibTiff.Describe(NetVips.Image.Black(4, 1), new TiffDirectory(BigEndian: false, [])).Tags;
        TiffOutputPage page = TiffStrips.Of(
            tags.With(TiffEntry.OfText(TiffTag.GdalNoData, "99")),
            deflate: false,
            (_, _, bytes) => new byte[] { 10, 99, 30, 40 }.CopyTo(bytes)
        );
        using (FileStream stream = File.Create(At("map.tif")))
        {
            TiffWriter.Write(stream, [page], big: false);
        }

        Assert.DoesNotContain("used as real values", Tkz("fill map.tif -o out.tif").Succeeded().Errors);
        Assert.Equal(20, 255 * Picture.Read(At("out.tif")).ToTensor()[0, 1, 0], 1e-3);
        Assert.Contains("used as real values", Tkz("fill map.tif -o out.tif --missing 30").Succeeded().Errors);
    }

    [Fact]
    public void A_batch_goes_on_past_an_input_with_no_value()
    {
        Npy.Write(At("none.npy"), Tensor3.Create(4, 4, 2, (_, _, _) => double.NaN));
        Write("none.csv", "time,a\n0,\n1,NA\n2,\n");
        Finished run = Tkz("fill none.npy none.csv t.csv -o whole/ --json");
        JsonElement files = JsonDocument.Parse(run.Output).RootElement.GetProperty("files");
        Assert.Equal(1, run.ExitCode);
        Assert.All([0, 1], at => Assert.Contains("Every value is missing", files[at].GetProperty("error").GetString()));
        Assert.Equal([At("whole/t.csv")], Directory.GetFiles(At("whole")));
    }

    [Fact]
    public void An_array_s_outliers_are_saved_as_a_mask_or_a_list()
    {
        Npy.Write(At("r.npy"), Tensor3.Create(Rows, 3, 1, (t, c, _) => (t, c) == (77, 2) ? 40 : Leads[t, c]));
        Tkz("fill r.npy -o out.npy --axes tcn --save-outliers where.npy").Succeeded();
        Tkz("fill r.npy -o out.npy --axes tcn --save-outliers where.csv").Succeeded();
        Tensor3 marks = Npy.Read(At("where.npy"));
        Assert.Equal((1, 1), (marks[77, 2, 0], marks.Values.Sum()));
        Assert.Equal(["t,c,n", "77,2,0"], File.ReadAllLines(At("where.csv")));
    }

    [Theory]
    [InlineData("t.csv -o out.csv --missing none", "--missing takes a number")]
    [InlineData("t.csv -o out.csv --save-outliers t.csv", "would be overwritten")]
    [InlineData("t.csv -o out.csv --save-outliers where.npy", "must end in .csv")]
    [InlineData("t.csv -o mask.npy --mask mask.npy", "would be overwritten")]
    [InlineData("t.csv -o out.csv --mask mask.npy", "The mask is 9×1×1, and the data has more rows")]
    public void A_bad_request_is_refused_and_nothing_is_written(string arguments, string cause)
    {
        Npy.Write(At("mask.npy"), Tensor3.Create(9, 1, 1, (_, _, _) => 0));
        Finished run = Tkz($"fill {arguments}");
        Assert.Contains(cause, run.Errors);
        Assert.Equal((1, 2), (run.ExitCode, Directory.GetFiles(Folder).Length));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private string[][] Cells(string name) => [.. File.ReadLines(At(name)).Skip(1).Select(line => line.Split(','))];

    private Finished Tkz(string commandLine) => Processes.Tkz(Folder, commandLine);

    private JsonElement Report(string commandLine) => JsonDocument.Parse(Tkz(commandLine).Succeeded().Output).RootElement;
}
