using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Tests.ML;

/// <summary><c>Denoise</c> on scalar columns, where a row is a time step.</summary>
public sealed class DenoiseRecordingTests
{
    private static readonly string[] Inputs = ["I", "II", "III"];
    private static readonly string[] Outputs = ["I_out", "II_out", "III_out"];
    private static readonly DenoiseOptions WithHum = new() { Hum = 50, Rate = Signals.Rate };

    private readonly MLContext ml = new(seed: 1);

    [Fact]
    public void Columns_give_the_bits_of_the_plain_call_before_and_after_saving()
    {
        Excerpt leads = Leads(10_000);
        DenoiseTransformer model = ml.Transforms.Denoise(Outputs, Inputs, WithHum).Fit(Frame(leads));
        Excerpt expected = leads.Denoised(WithHum);
        Assert.All([model, Loaded(Saved(model))], one =>
        {
            Assert.Equal(expected.Values, ValuesOf(one.Transform(Frame(leads))));
            Assert.Equal(0.1, one.Noise!.Levels[0], 0.01);
            Assert.Contains(one.Notes, note => note.Contains("combinations") && note.Contains("III"));
        });
    }

    [Fact]
    public void Outputs_may_replace_inputs_of_mixed_types_and_be_clamped()
    {
        Excerpt leads = Leads(600);
        var frame = new DataFrame(
            new SingleDataFrameColumn("I", leads.Channel(0).Select(value => (float)value)),
            new DoubleDataFrameColumn("II", leads.Channel(1))
        );
        DenoiseTransformer model = ml.Transforms.Denoise(["I", "II"], ["I", "II"], WithHum, clamp: new Bounds(0, 1)).Fit(frame);
        double[] values = [.. model.Transform(frame).GetColumn<double>("I").Where(double.IsFinite)];
        Assert.Equal((0, 1), (values.Min(), values.Max()));
        Assert.Contains(model.Notes, note => note.Contains("clamped"));
    }

    [Fact]
    public void Fitting_reports_its_progress_and_stops_when_cancelled()
    {
        DataFrame frame = Frame(Leads(20_000));
        List<double> shares = [];
        ml.Transforms.Denoise(Outputs, Inputs, new DenoiseOptions { OnProgress = shares.Add }).Fit(frame);
        Assert.Equal([0, 0.4096, 0.8192, 1], shares);

        using var source = new CancellationTokenSource();
        var options = new DenoiseOptions { CancellationToken = source.Token, OnProgress = _ => source.Cancel() };
        Assert.Throws<OperationCanceledException>(() => ml.Transforms.Denoise(Outputs, Inputs, options).Fit(frame));
    }

    [Fact]
    public void A_model_takes_no_rows_or_few_and_refuses_vectors()
    {
        DenoiseTransformer model = ml.Transforms.Denoise(Outputs, Inputs, WithHum).Fit(Frame(Leads(2000)));
        Assert.All([0, 1, 40, 300], rows =>
            Assert.Equal(3 * rows, ValuesOf(model.Transform(Frame(Leads(rows)))).Count(double.IsFinite))
        );

        var vectors = new DataFrame(Inputs.Select(name => Tensor3.Random(5, 1, 4, 1).ToDataFrameColumn(name)));
        Expect.Refused<ArgumentOutOfRangeException>(() => model.Transform(vectors), "'I'", "vectors");
    }

    [Fact]
    public void A_version_2_model_opens_and_predicts_what_it_did()
    {
        DenoiseTransformer model = Loaded(File.ReadAllBytes(Places.Fixture("v2/denoise-recording.tkz")));
        Tensor3 output = Tensor3.FromArray(ValuesOf(model.Transform(Frame(FixtureLeads))), 1, 1, FixtureLeads.All.Length);
        Expect.Close(Npy.Read(Places.Fixture("v2/denoise-recording.npy")), output, 1e-4);
    }

    [Fact]
    public void A_filter_that_does_not_fit_together_is_refused()
    {
        var good = RecordingModel.Fit(Leads(300).AsStream(), Inputs, WithHum, []);
        RecordingFilter filter = good.Filter;
        SpectralBasis basis = filter.Bases[0];
        RecordingFilter[] faulty =
        [
            filter with { Channels = [0, 3] },
            filter with { Channels = [0, 2] },
            filter with { Levels = [1, 0] },
            filter with { Bases = [] },
            filter with { Bases = [basis, basis] },
            filter with { Bases = [basis with { Axes = basis.Axes with { Length = 1 << 30 } }] },
            filter with { Bases = [basis with { Axes = basis.Axes with { Values = [1] } }] },
            filter with { Bases = [basis with { NoiseShares = [] }] },
            filter with { Bases = [basis with { NoisePowers = [] }] },
            filter with { Derived = [new DerivedChannel(2, [1])] },
        ];
        Assert.All(faulty, one =>
        {
            var denoiser = new StreamDenoiser(good with { Filter = one }, new OutputLimits(null, forPixels: false), []);
            byte[] bytes = Saved(new DenoiseTransformer(Outputs, Inputs, denoiser));
            Expect.Refused<InvalidDataException>(() => Loaded(bytes), "damaged");
        });
    }

    // The fixture is a model fitted on these rows with hum removed, and its output on them. It is never rewritten.
    private static Excerpt FixtureLeads => Leads(400);

    // The noise is a formula, so that the fixture does not depend on a random generator.
    private static Excerpt Leads(int rows)
    {
        Excerpt two = Signals.Beats(rows, 2).Plus(Signals.Hum(rows, 2, 50, 0.1, [1]));
        two = two.With((t, c, value) => value + (0.346 * ((1e4 * Math.Abs(Math.Sin(((double)t * t) + c + 1)) % 1) - 0.5)));
        return Signals.Of(rows, 3, (t, c) => c < 2 ? two[t, c] : two[t, 1] - two[t, 0]);
    }

    private static DataFrame Frame(Excerpt leads) =>
        new(Inputs.Select((name, channel) => new DoubleDataFrameColumn(name, leads.Channel(channel))));

    private static double[] ValuesOf(IDataView output)
    {
        double[][] columns = [.. Outputs.Select(name => output.GetColumn<double>(name).ToArray())];
        return Signals.Of(columns[0].Length, columns.Length, (t, c) => columns[c][t]).Values;
    }

    private static byte[] Saved(DenoiseTransformer model)
    {
        using var stream = new MemoryStream();
        model.Save(stream);
        return stream.ToArray();
    }

    private static DenoiseTransformer Loaded(byte[] bytes) => (DenoiseTransformer)TensorTransformer.Load(new MemoryStream(bytes));
}
