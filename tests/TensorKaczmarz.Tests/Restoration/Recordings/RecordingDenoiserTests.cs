using System.Globalization;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Tests.Restoration;

public sealed class RecordingDenoiserTests
{
    private const int Rows = 3000;

    private static readonly Excerpt Clean = Signals.Beats(Rows, 4);
    private static readonly Excerpt Noisy = Clean.Noisy();

    [Theory]
    [InlineData(50, 1, 0.07)]
    [InlineData(50, 8, 0.06)]
    [InlineData(50, 100, 0.08)]
    [InlineData(3000, 1, 0.035)]
    [InlineData(3000, 4, 0.022)]
    [InlineData(1500, 40, 0.02)]
    public void Noise_is_removed_from_recordings_of_any_shape(int rows, int channels, double most)
    {
        Excerpt clean = Signals.Beats(rows, channels);
        Expect.AtMost(clean.Noisy().Denoised().ErrorFrom(clean), most);
    }

    [Fact]
    public void A_long_recording_has_no_seam_and_its_ends_are_denoised_too()
    {
        Excerpt clean = Signals.Beats(20_000, 2).With((t, c, value) => value + (0.01 * t) + (5 * Math.Sin((t / 3000.0) + c)));
        Excerpt denoised = clean.Noisy().Denoised();
        double overall = denoised.ErrorFrom(clean);
        Expect.AtMost(overall, 0.03);
        Expect.AtMost(denoised.ErrorFrom(clean, (t, _) => t is < 20 or >= 19_980), 3 * overall);
        Expect.AtMost(denoised.ErrorFrom(clean, (t, _) => Math.Abs((t % 8192) - 512) < 40 && t > 8192), 1.5 * overall);
    }

    [Fact]
    public void Each_channel_gets_its_own_level_in_its_own_unit()
    {
        double[] levels = [1e-13, 0.02, 3e4, 0.3];
        double[] units = [1e-12, 1, 1e6, 1];
        Excerpt noise = new Excerpt(Rows, 4).Noisy(1);
        Excerpt noisy = Clean.With((t, c, value) => (units[c] * (value + 9)) + (levels[c] * noise[t, c]));
        NoiseModel measured = RecordingDenoiser.Measure(noisy.AsPart());
        Assert.All(levels.Zip(measured.Levels), pair => Assert.InRange(pair.Second / pair.First, 0.9, 1.15));
    }

    [Theory]
    [InlineData("beats", 1e-3)]
    [InlineData("tone", 1e-3)]
    [InlineData("steps", 0)]
    [InlineData("spikes", 0)]
    [InlineData("sweep", 0.01)]
    [InlineData("walk", 0.05)]
    [InlineData("mixtures", 1e-4)]
    public void Clean_data_comes_back_almost_unchanged(string kind, double most)
    {
        Excerpt white = new Excerpt(Rows, 2).Noisy(1);
        double walked = 0;
        Excerpt clean = kind switch
        {
            "beats" => Clean,
            "tone" => Signals.Of(Rows, 1, (t, _) => Math.Sin(2.5 * t)),
            "steps" => Signals.Of(Rows, 1, (t, _) => t / 97 % 2),
            "spikes" => white.With((_, _, value) => value > 2.4 ? 1 : 0),
            "sweep" => Signals.Of(Rows, 1, (t, _) => Math.Sin(5e-4 * t * t)),
            "walk" => Signals.Of(Rows, 1, (t, _) => walked += 0.3 * white[t, 0]),
            _ => Signals.Of(Rows, 12, (t, c) => (Math.Cos(c + 1) * white[t, 0]) + (Math.Sin(c + 1) * white[t, 1])),
        };
        Expect.AtMost(clean.Denoised().ErrorFrom(clean), most);
    }

    [Fact]
    public void A_faint_steady_tone_is_kept()
    {
        Excerpt clean = Signals.Of(Rows, 2, (t, c) => 0.1 * Math.Sin((1.3 * t) + c));
        Expect.AtMost(clean.Noisy().Denoised().ErrorFrom(clean), 0.02);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(1e4)]
    [InlineData(9.9e37)]
    public void A_lone_spike_is_kept_and_does_not_ring(double height)
    {
        Excerpt spike = Signals.Of(Rows, 4, (t, c) => t == 1500 && c == 1 ? height : 0);
        Excerpt denoised = Noisy.Plus(spike).Denoised();
        Assert.Equal(Clean[1500, 1] + height, denoised[1500, 1], 0.5);
        Expect.AtMost(denoised.ErrorFrom(Clean, (t, _) => t != 1500 && Math.Abs(t - 1500) < 100), 0.085);
    }

    [Theory]
    [InlineData("scattered", double.NaN)]
    [InlineData("scattered", double.NegativeInfinity)]
    [InlineData("dropout", double.NaN)]
    [InlineData("blackout", double.NaN)]
    [InlineData("dead", double.NaN)]
    [InlineData("late", double.PositiveInfinity)]
    public void Missing_values_stay_and_spoil_nothing(string kind, double marker)
    {
        var random = new Random(1);
        Excerpt holed = Noisy.With((t, c, value) =>
        {
            bool missing = kind switch
            {
                "scattered" => random.NextDouble() < 0.05,
                "dropout" => t / 300 == (2 * c) + 1,
                "blackout" => t is > 1050 and < 1650,
                "dead" => c == 2,
                _ => c == 2 && t < 2000,
            };
            return missing ? marker : value + 1000;
        });
        List<string> notes = [];
        Excerpt denoised = holed.Denoised(notes: notes).With((_, _, value) => value - 1000);

        Assert.Equal(holed.Values.Select(marker.Equals), denoised.Values.Select(marker.Equals));
        Assert.Equal(holed.Values.Select(double.IsFinite), denoised.Values.Select(double.IsFinite));
        Assert.Contains(notes, note => note.Contains($"{holed.Values.Count(marker.Equals)} of {4 * Rows}"));
        double whole = Noisy.Denoised().ErrorFrom(Clean);
        bool IsBesideGap(int t, int c) => t is > 0 and < Rows - 1 && !double.IsFinite(holed[t - 1, c] + holed[t + 1, 2]);
        Expect.AtMost(denoised.ErrorFrom(Clean), 1.25 * whole);
        Expect.AtMost(denoised.ErrorFrom(Clean, IsBesideGap), 0.08);
    }

    [Fact]
    public void Copies_and_combinations_follow_their_sources_and_constants_stay()
    {
        static Excerpt Leads(Excerpt x) =>
            Signals.Of(Rows, 7, (t, c) => c switch { < 4 => x[t, c], 4 => x[t, 1] - x[t, 0], 5 => 1e3 * x[t, 2], _ => 7 });

        List<string> notes = [];
        Excerpt denoised = Leads(Noisy).Denoised(notes: notes);
        Expect.AtMost(denoised.ErrorFrom(Leads(Noisy.Denoised())), 1e-8);
        Assert.Contains(notes, note => note.Contains("combinations") && note.Contains(": channel 5, channel 6."));
        Assert.Contains(notes, note => note.Contains("constant") && note.EndsWith("channel 7.", StringComparison.Ordinal));

        Excerpt rounded = Leads(Noisy).With((_, _, value) => Math.Round(value, 3));
        Expect.AtMost(rounded.Denoised().ErrorFrom(Leads(Clean), (_, c) => c == 4), 0.03);
    }

    [Fact]
    public void Too_few_rows_are_left_as_they_are_with_a_note()
    {
        Excerpt few = Signals.Beats(5, 2).Noisy();
        List<string> notes = [];
        Assert.Equal(few.Values, few.Denoised(new DenoiseOptions { Hum = 50, Rate = 250 }, notes).Values);
        Assert.Contains(notes, note => note.Contains("fewer than 16"));
        Assert.Contains(notes, note => note.Contains("too short to show hum"));
    }

    [Fact]
    public void A_given_noise_and_the_strength_are_honoured()
    {
        double Removed(DenoiseOptions options) => Noisy.Denoised(options).ErrorFrom(Noisy);

        Assert.Equal(0, Removed(new() { Strength = 0 }));
        Assert.Equal(0, Removed(new() { Noise = new NoiseModel(0) }));
        Assert.Equal(Removed(new() { Noise = new(0.05) }), Removed(new() { Noise = new(0.1), Strength = 0.5 }));
        Assert.True(Removed(new() { Strength = 0.5 }) < Removed(new()) && Removed(new()) < Removed(new() { Strength = 3 }));
        Assert.Equal(Noisy.Channel(1), Noisy.Denoised(new() { Noise = new NoiseModel(0.1, 0, 0.1, 0.1) }).Channel(1));
        Expect.Refused<ArgumentException>(() => Removed(new() { Noise = new NoiseModel(1, 2) }), "2 levels", "4 channels");
    }

    [Fact]
    public void A_given_spectrum_lets_coloured_noise_be_removed()
    {
        Excerpt white = new Excerpt(Rows + 1, 4).Noisy(0.1 / Math.Sqrt(2));
        Excerpt noisy = Clean.With((t, c, value) => value + white[t, c] + white[t + 1, c]);
        var noise = new NoiseModel(0.1) { Spectrum = [0.9, 1.3, 1.4] };
        Expect.AtMost(noisy.Denoised(new() { Noise = noise }).ErrorFrom(Clean), 0.03);
    }

    [Fact]
    public void Progress_rises_to_one_and_the_work_can_be_cancelled()
    {
        Excerpt noisy = Signals.Beats(20_000, 1).Noisy();
        List<double> shares = [];
        noisy.Denoised(new() { OnProgress = shares.Add });
        Assert.Equal(shares.Order(), shares);
        Assert.True(shares is [0, _, _, .., 1]);

        using var source = new CancellationTokenSource();
        var options = new DenoiseOptions { CancellationToken = source.Token, OnProgress = _ => source.Cancel() };
        Assert.Throws<OperationCanceledException>(() => noisy.Denoised(options));
    }

    [Fact]
    public void A_model_keeps_what_its_fit_never_saw_and_reads_a_bounded_way_ahead()
    {
        var model = RecordingModel.Fit(Noisy.AsStream(), ["a", "b", "c", "d"], new() { Hum = 50, Rate = Signals.Rate }, []);
        Excerpt clean = Signals.Beats(30_000, 4).With((t, c, value) => value + (100 * c) + (c == 0 ? Math.Sin(2 * t) : 0));
        int read = 0;
        NextRow next = model.Denoise(clean.Noisy().AsStream(row => read = row));
        var denoised = new Excerpt(clean.Rows, 4);
        for (int row = 0; row < clean.Rows; row++)
        {
            Assert.True(next(denoised.Row(row)));
            Assert.InRange(read - row, 0, 9216 + (17 * Signals.Rate));
        }

        Assert.False(next(new double[4]));
        Expect.AtMost(denoised.ErrorFrom(clean), 0.03);
    }

    [DataFact]
    public void The_published_ecg_comes_within_22_microvolts()
    {
        double[][] table =
        [
            .. from part in (string[])["train", "test"]
            from line in File.ReadLines(Places.Data($"ecg/{part}.csv")).Skip(1)
            select Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)),
        ];
        Excerpt denoised = Signals.Of(table.Length, 8, (t, c) => table[t][9 + c]).Denoised(new() { Hum = 50, Rate = 250 });
        Expect.AtMost(denoised.ErrorFrom(Signals.Of(table.Length, 8, (t, c) => table[t][1 + c])), 0.022);
    }
}
