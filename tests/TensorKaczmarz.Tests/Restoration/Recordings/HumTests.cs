using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Tests.Restoration;

public sealed class HumTests
{
    // Longer than one block at 250 Hz.
    private const int Rows = 6000;

    private static readonly Excerpt Clean = Signals.Beats(Rows, 3);
    private static readonly Excerpt Noisy = Clean.Noisy();

    [Theory]
    [InlineData(250, 50, 0, new[] { 1 })]
    [InlineData(250, 50, 0.8, new[] { 1, 2, 3 })]
    [InlineData(250, 60, 0.2, new[] { 1, 2, 3, 5 })]
    [InlineData(250, 50, 0.1, new[] { 2 })]
    [InlineData(360, 60, 0.2, new[] { 1, 2, 3 })]
    [InlineData(1000, 50, 0.3, new[] { 1, 3, 5, 7, 9 })]
    [InlineData(100, 60, 0.1, new[] { 1, 2 })]
    [InlineData(100, 50, 0.05, new[] { 1 })]
    public void Drifting_hum_goes_with_its_harmonics_and_their_aliases(double rate, double mains, double swing, int[] orders)
    {
        Excerpt humming = Noisy.Plus(Signals.Hum(Rows, 3, mains, swing, orders, rate));
        List<string> notes = [];

        // At 1000 Hz the beats have harmonics of their own on those of the mains.
        double most = rate < 1000 ? 0.025 : 0.04;
        Expect.AtMost(humming.Denoised(new() { Hum = mains, Rate = rate }, notes).ErrorFrom(Clean), most);
        Assert.Empty(notes);
    }

    [Fact]
    public void Gaps_spikes_and_drift_do_not_upset_the_fit()
    {
        Excerpt clean = Clean.With((t, _, value) => value + (0.5 * t) + (t == 1000 ? 1e4 : 0));
        Excerpt humming = clean.Noisy().Plus(Signals.Hum(Rows, 3, 50, 0.2, [1, 2]));
        Excerpt holed = humming.With((t, c, value) => t is > 2000 and < 3000 || (t + c) % 23 == 0 ? double.NaN : value);
        Excerpt quiet = holed.Denoised(new() { Hum = 50, Rate = Signals.Rate, Strength = 0 });
        Assert.Equal(holed.Values.Select(double.IsNaN), quiet.Values.Select(double.IsNaN));
        Expect.AtMost(quiet.ErrorFrom(clean.Noisy()), 0.025);
    }

    [Theory]
    [InlineData(52)]
    [InlineData(17)]
    public void A_tone_that_is_not_the_mains_stays(double frequency)
    {
        Excerpt toned = Noisy.Plus(Signals.Hum(Rows, 3, frequency, 0, [1]));
        Assert.Equal(toned.Values, toned.Denoised(new() { Hum = 50, Rate = Signals.Rate, Strength = 0 }).Values);
    }

    [Fact]
    public void A_rhythm_on_which_an_absent_harmonic_would_land_stays()
    {
        // The fourth harmonic of 60 Hz appears at 10 Hz.
        Excerpt rhythm = Noisy.With((t, _, x) => x + (0.3 * Math.Sin((0.08 * Math.PI * t) + (2.5 * Math.Sin(t / 190.0)))));
        Excerpt humming = rhythm.Plus(Signals.Hum(Rows, 3, 60, 0, [1]));
        Expect.AtMost(humming.Denoised(new() { Hum = 60, Rate = Signals.Rate, Strength = 0 }).ErrorFrom(rhythm), 0.015);
    }

    [Theory]
    [InlineData(50, null)]
    [InlineData(60, null)]
    [InlineData(60, 50.0)]
    public void A_line_that_was_not_asked_for_is_kept_and_noted(int mains, double? asked)
    {
        Excerpt hum = Signals.Hum(Rows, 3, mains, 0.1, [1]).With((_, c, value) => c == 1 ? 0.1 * value : 0);
        List<string> notes = [];
        Excerpt denoised = Noisy.Plus(hum).Denoised(new() { Hum = asked, Rate = Signals.Rate }, notes);
        Expect.AtMost(denoised.ErrorFrom(Clean.Plus(hum)), 0.03);
        Assert.Contains($"--hum {mains}", Assert.Single(notes));
    }

    [Fact]
    public void There_is_no_note_without_a_line_or_without_a_rate()
    {
        List<string> notes = [];
        Noisy.Denoised(new() { Rate = Signals.Rate }, notes);
        Noisy.Plus(Signals.Hum(Rows, 3, 50, 0, [1])).Denoised(notes: notes);
        Assert.Empty(notes);
    }

    [Fact]
    public void Hum_needs_a_rate_at_which_it_shows()
    {
        Expect.Refused<ArgumentException>(() => Noisy.Denoised(new() { Hum = 50 }), "sampling rate", "--rate");
        Expect.Refused<ArgumentException>(() => Noisy.Denoised(new() { Hum = 50, Rate = 25 }), "baseline");
    }
}
