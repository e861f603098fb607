using TensorKaczmarz.Kernels;
using Xunit.Abstractions;

namespace TensorKaczmarz.Tests.Online;

/// <summary>
/// How soon the canceller, with its defaults, follows a filter that is replaced halfway, beside normalised LMS at the step size
/// that is best for that very recording. The signal is 30 dB below the noise. A method has recovered once
/// the noise that it leaves over the next <see cref="Span"/> rows is 20 dB below the noise that came in.
/// </summary>
public sealed class RecoveryTests(ITestOutputHelper log)
{
    private const int Span = 100;
    private const int Seeds = 9;
    private const double Recovered = 0.01;

    [Theory]
    [InlineData(32, 0.9)]
    [InlineData(64, 0.9)]
    [InlineData(16, 0.99)]
    [InlineData(32, 0.99)]
    [InlineData(64, 0.99)]
    public void It_recovers_three_times_sooner_than_normalised_LMS_at_its_best(int taps, double correlation) =>
        Expect.AtMost(3, MedianRatio(taps, correlation), "The goal");

    // These show that the rival is sound, and that the gain comes from length and correlation.
    [Theory]
    [InlineData(16, 0.9)]
    [InlineData(32, 0)]
    public void A_short_filter_or_white_references_leave_less_to_gain(int taps, double correlation) =>
        Assert.InRange(MedianRatio(taps, correlation), 0.8, 3);

    private double MedianRatio(int taps, double correlation)
    {
        (int Own, int Lms)[] runs = [.. Enumerable.Range(1, Seeds).Select(seed => Race(taps, correlation, seed))];
        double[] ratios = [.. runs.Select(run => (double)run.Lms / run.Own).Order()];
        log.WriteLine(
            $"{taps} taps, correlation {correlation}: {Median(runs.Select(run => run.Own))} rows against "
                + $"{Median(runs.Select(run => run.Lms))}; ratio {Median(ratios):0.0}, from {ratios[0]:0.0} to {ratios[^1]:0.0}"
        );
        return Median(ratios);
    }

    private static T Median<T>(IEnumerable<T> values) => values.Order().ElementAt(Seeds / 2);

    private static (int Own, int Lms) Race(int taps, double correlation, int seed)
    {
        var path = new NoisePath(rows: 300 * taps, taps, correlation, signal: Math.Sqrt(0.001), seed);
        double[] primary = path.Primary;
        int own = RowsToRecover(path, path.CleanedBy(new NoiseCanceller(1, 1, past: taps - 1)));
        IEnumerable<double> steps = Enumerable.Range(1, 19).Select(tenths => tenths / 10.0);
        return (own, steps.Min(step => RowsToRecover(path, NormalisedLms(path, primary, step))));
    }

    // w ← w + step·error·x/‖x‖². It is given the first filter at the change, as if it had learned that perfectly.
    private static double[] NormalisedLms(NoisePath path, double[] primary, double step)
    {
        double[] weights = [.. Enumerable.Reverse(path.Before)];
        var errors = new double[primary.Length];
        for (int t = path.Change; t < primary.Length; t++)
        {
            ReadOnlySpan<double> x = path.Reference.AsSpan(t + 1 - weights.Length, weights.Length);
            errors[t] = primary[t] - Entrywise.Dot(weights, x);
            Entrywise.Add(weights, x, step * errors[t] / Entrywise.SumOfSquares(x));
        }

        return errors;
    }

    // One that never recovers is counted as doing so at the end.
    private static int RowsToRecover(NoisePath path, double[] cleaned)
    {
        double[] left = [.. cleaned.Zip(path.Signal, (output, signal) => output - signal)];
        int t = path.Change;
        while (t + Span < left.Length && !(Entrywise.SumOfSquares(left.AsSpan(t, Span)) <= Recovered * Span))
        {
            t++;
        }

        return t - path.Change;
    }
}
