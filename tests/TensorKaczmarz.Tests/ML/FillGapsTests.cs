using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Tests.ML;

public sealed class FillGapsTests
{
    private static readonly string[] Inputs = ["a", "b", "c"];
    private static readonly string[] Outputs = ["a_out", "b_out", "c_out"];
    private static readonly Excerpt Leads = Gappy.Mixed(800, 3);

    // The saved fixture belongs to these rows, which therefore use no random numbers.
    private static readonly Excerpt Days = Signals
        .Of(600, 3, (t, c) => double.SinPi((t / 24.0) + c) + (0.2 * (1e4 * Math.Sin((3 * t) + c + 0.5) % 1)))
        .Dropping()
        .With((t, c, x) => (t, c) == (333, 2) ? 9999 : x);

    private readonly MLContext ml = new();

    [Fact]
    public void Scalar_columns_get_what_the_plain_call_gives_and_the_rows_are_reported()
    {
        Excerpt gappy = Leads.Dropping().With((t, c, x) => (t, c) == (10, 2) ? 50 : x);
        var options = new FillOptions { Outliers = true };
        FillTransformer model = ml.Transforms.FillGaps(Outputs, Inputs, options).Fit(Frame(gappy));
        FillResult plain = Filling.Fill(new NamedArray(gappy.Values, "tc", 800, 3), options);
        Assert.Equal(plain.Data.ToArray(), ValuesOf(model.Transform(Frame(gappy))).Values);
        Assert.Equal(plain.ChannelErrors, model.HeldBackErrors);

        List<FilledRow> rows = [];
        _ = model.Transform(Frame(gappy), rows.Add).ToDataFrame(maxRows: -1);
        Assert.Equal(240, rows.Sum(row => row.Filled));
        Assert.Equal([(10L, 2)], rows.SelectMany(row => row.Outliers, (row, column) => (row.Position, column)));
    }

    [Fact]
    public void A_model_of_rows_without_gaps_serves_any_gaps_later()
    {
        FillTransformer model = ml.Transforms.FillGaps(Outputs, Inputs).Fit(Frame(Leads));
        Assert.Equal(Leads.Values, ValuesOf(model.Transform(Frame(Leads))).Values);
        Assert.StartsWith("There are no gaps", Assert.Single(model.Notes));
        foreach (Excerpt gappy in (Excerpt[])[Leads.Dropping(), Leads.Scattered(0.1), Leads.Without((_, c) => c == 1)])
        {
            Expect.AtMost(ValuesOf(model.Transform(Frame(gappy))).GapError(gappy, Leads), 0.16);
        }

        Assert.Empty(model.Notes);
    }

    [Fact]
    public void Nulls_and_marks_are_gaps_in_columns_of_any_number_type_and_floats_stay_floats()
    {
        IEnumerable<int> rows = Enumerable.Range(0, 800);
        var frame = new DataFrame(
            new Int32DataFrameColumn("a", rows.Select(t => t == 50 ? (int?)null : (int)(1000 * Leads[t, 0]) + 5000)),
            new SingleDataFrameColumn("b", rows.Select(t => t == 60 ? (float?)null : t == 70 ? -9999.9f : (float)Leads[t, 1])),
            new DoubleDataFrameColumn("c", rows.Select(t => t == 80 ? (double?)null : Leads[t, 2]))
        );
        IDataView output = ml.Transforms.FillGaps(Outputs, Inputs, new() { Missing = -9999.9 }).Fit(frame).Transform(frame);
        double[] a = [.. output.GetColumn<double>("a_out")];
        float[] b = [.. output.GetColumn<float>("b_out")];
        Assert.Equal((1000 * Leads[50, 0]) + 5000, a[50], 300.0);
        Assert.Equal(Leads[80, 2], output.GetColumn<double>("c_out").ElementAt(80), 0.3);
        Assert.Equal([60, 70], rows.Where(t => !b[t].Equals(frame["b"][t])));
        Assert.All([60, 70], t => Assert.Equal(Leads[t, 1], b[t], 0.3));
    }

    [Fact]
    public void A_mask_is_saved_and_must_have_the_rows_of_the_data()
    {
        var mask = new NamedArray([.. Enumerable.Range(0, 800).Select(t => t == 9 ? 1f : 0)], "t", 800);
        FillTransformer model = Reloaded(ml.Transforms.FillGaps(Outputs, Inputs, new() { Mask = mask }).Fit(Frame(Leads)));
        Assert.Equal([(9, 0), (9, 1), (9, 2)], ValuesOf(model.Transform(Frame(Leads))).ChangedFrom(Leads));
        Expect.Refused<ArgumentException>(() => ValuesOf(model.Transform(Frame(Leads.Slice(0, 700)))), "800", "700 rows");
    }

    [Fact]
    public void Each_vector_is_filled_alone_and_an_empty_one_does_not_stop_the_rest()
    {
        Tensor3 images = Tensor3.Create(3, 12, 14, (row, y, x) => row == 0 || (y, x) == (4, 5) ? -1 : Math.Sin((x + y) / 9.0));
        var frame = new DataFrame(images.ToDataFrameColumn("Cube"));
        var options = new FillOptions { Missing = -1 };
        FillTransformer model = ml.Transforms.FillGaps("Whole", "Cube", options, "yx", [12, 14]).Fit(frame);

        List<FilledRow> rows = [];
        Tensor3 whole = model.Transform(frame, rows.Add).ToTensor("Whole");
        Assert.Equal([(0L, 0, 168), (1, 1, 0), (2, 1, 0)], rows.Select(row => (row.Position, row.Filled, row.Left)));
        Assert.Equal(Math.Sin(1), whole[2, 4, 5], 0.02);
        Assert.True(double.IsNaN(whole[0, 0, 0]));
        Assert.NotNull(rows[1].HeldBackError);
        Assert.Contains(model.Notes, note => note.StartsWith("A row with no data", StringComparison.Ordinal));
    }

    [Fact]
    public void Data_with_no_value_is_refused()
    {
        var vectors = new DataFrame(Tensor3.Create(2, 3, 4, (_, _, _) => double.NaN).ToDataFrameColumn("a"));
        Assert.All([vectors, Frame(Leads.Without((_, _) => true))], frame =>
            Expect.Refused<ArgumentException>(() => ml.Transforms.FillGaps("Out", "a").Fit(frame), "Every value is missing")
        );
    }

    [Fact]
    public void Version_2_models_open_and_predict_what_they_did()
    {
        using FileStream recording = File.OpenRead(Places.Fixture("v2/fill-recording.tkz"));
        var model = (FillTransformer)TensorTransformer.Load(recording);
        Assert.Contains("a cycle of 48 rows", model.Method);
        Tensor3 output = Tensor3.FromArray(ValuesOf(model.Transform(Frame(Days))).Values, 600, 3, 1);
        Expect.Close(Npy.Read(Places.Fixture("v2/fill-recording.npy")), output, 1e-6);

        var mask = new NamedArray([0f, 1, 0, 0, 0, 0], "yx", 2, 3);
        var options = new FillOptions { Missing = -1, Mask = mask, Outliers = true };
        var frame = new DataFrame(Tensor3.Create(1, 2, 3, (_, y, x) => y + x).ToDataFrameColumn("In"));
        byte[] fresh = Saved(ml.Transforms.FillGaps("Out", "In", options, "yx", [2, 3]).Fit(frame));
        Assert.Equal(File.ReadAllBytes(Places.Fixture("v2/fill-rows.tkz")), fresh);
        Assert.Equal(fresh, Saved(TensorTransformer.Load(new MemoryStream(fresh))));
    }

    [Fact]
    public void A_model_that_does_not_fit_together_is_refused()
    {
        GapModel good = Days.Model();
        ChannelGroup group = good.Groups[0];
        Whitener[] orders = group.Model.Orders;
        Whitener WithTerm(LagTerm term) => new([term, .. orders[^1].Terms[1..]], orders[^1].Weights, orders[^1].Bias);
        ChannelGroup[] faulty =
        [
            group with { Scaling = group.Scaling with { Channels = [0, 1, 3] } },
            group with { Scaling = group.Scaling with { Scales = [1, 0, 1] } },
            group with { Cycle = new Cycle(48, new Excerpt(3, 2)) },
            group with { Model = new Autoregression(orders[1..]) },
            group with { Model = new Autoregression([orders[0], WithTerm(new(3, 1, 1))]) },
            group with { Model = new Autoregression([orders[0], WithTerm(new(0, 1, 1 << 30))]) },
        ];
        foreach (ChannelGroup one in faulty)
        {
            var model = new FillTransformer(Outputs, Inputs, new StreamFiller(good with { Groups = [one] }, new()));
            Expect.Refused<InvalidDataException>(() => Reloaded(model), "damaged");
        }
    }

    private static byte[] Saved(TensorTransformer model)
    {
        using var stream = new MemoryStream();
        model.Save(stream);
        return stream.ToArray();
    }

    private static FillTransformer Reloaded(FillTransformer model) =>
        (FillTransformer)TensorTransformer.Load(new MemoryStream(Saved(model)));

    private static DataFrame Frame(Excerpt rows) =>
        new(Inputs.Select((name, c) => new DoubleDataFrameColumn(name, rows.Channel(c))));

    private static Excerpt ValuesOf(IDataView output)
    {
        double[][] columns = [.. Outputs.Select(name => output.GetColumn<double>(name).ToArray())];
        return Signals.Of(columns[0].Length, 3, (t, c) => columns[c][t]);
    }
}
