using MathNet.Numerics.Distributions;

namespace TensorKaczmarz.Tests;

/// <summary>
/// A reference of unit power, and a primary that holds a white signal and that reference through a random filter, which is
/// replaced by another halfway. The noise has unit power too.
/// </summary>
internal sealed class NoisePath
{
    /// <param name="rows">In all.</param>
    /// <param name="taps">Of each filter.</param>
    /// <param name="correlation">Of the reference from one row to the next.</param>
    /// <param name="signal">The signal's deviation.</param>
    /// <param name="seed">Repeats it.</param>
    public NoisePath(int rows, int taps, double correlation, double signal, int seed)
    {
        var random = new Random(seed);
        double[] Gaussian(int count, double deviation) => [.. Normal.Samples(random, 0, deviation).Take(count)];

        Reference = Gaussian(rows, 1);
        for (int t = 1; t < rows; t++)
        {
            Reference[t] = (correlation * Reference[t - 1]) + (Math.Sqrt(1 - (correlation * correlation)) * Reference[t]);
        }

        Before = WithUnitOutput(Gaussian(taps, 1), correlation);
        After = WithUnitOutput(Gaussian(taps, 1), correlation);
        Signal = Gaussian(rows, signal);
    }

    public double[] Reference { get; }

    public double[] Signal { get; }

    public double[] Before { get; }

    public double[] After { get; set; }

    public int Change => Reference.Length / 2;

    public double[] Primary => [.. Signal.Select((value, t) => value + Noise(t))];

    /// <summary>Runs a canceller with one reference and one primary over a whole recording.</summary>
    public static double[] Clean(NoiseCanceller canceller, double[] reference, double[] primary)
    {
        double[] rows = [.. reference.Zip(primary).SelectMany(row => new[] { row.First, row.Second })];
        var cleaned = new double[primary.Length];
        int ready = canceller.Push(rows, cleaned);
        canceller.Flush(cleaned.AsSpan(ready));
        return cleaned;
    }

    public double[] CleanedBy(NoiseCanceller canceller) => Clean(canceller, Reference, Primary);

    /// <summary>The mean square of what is left beside the signal.</summary>
    public double NoiseLeft(double[] cleaned, Range rows) =>
        cleaned[rows].Zip(Signal[rows]).Average(row => Math.Pow(row.First - row.Second, 2));

    private static double[] WithUnitOutput(double[] taps, double correlation)
    {
        double Covariance(int i, int j) => Math.Pow(correlation, Math.Abs(i - j));
        double power = taps.SelectMany((left, i) => taps.Select((right, j) => left * right * Covariance(i, j))).Sum();
        return Array.ConvertAll(taps, tap => tap / Math.Sqrt(power));
    }

    private double Noise(int t)
    {
        double[] taps = t < Change ? Before : After;
        double sum = 0;
        for (int lag = 0; lag < taps.Length && lag <= t; lag++)
        {
            sum += taps[lag] * Reference[t - lag];
        }

        return sum;
    }
}
