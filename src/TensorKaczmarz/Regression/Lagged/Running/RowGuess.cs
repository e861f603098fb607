using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>
/// Guesses what is missing of a row from the rest of it, and from the rows on one side: a vector autoregression.
/// </summary>
/// <param name="Weights">For each channel, one for each value of those rows, with the newest row first.</param>
/// <param name="Precision">The inverse covariance of what those rows leave unexplained.</param>
/// <param name="Deviations">Of each channel about its level.</param>
/// <param name="IsBackward">Whether those rows come later than the one that is guessed.</param>
internal sealed record RowGuess(double[] Weights, double[] Precision, double[] Deviations, bool IsBackward)
{
    // Guesses that rest on guesses can run away, so none strays beyond this many deviations unless its neighbour has.
    private const double MostDeviations = 6;

    // One sweep is exact for one missing value.
    private const int MostSweeps = 8;

    public int Channels => Deviations.Length;

    /// <summary>How many rows it goes by.</summary>
    public int Order => Weights.Length / Channels / Channels;

    /// <summary>Repeats the row before, for when nothing is known of the data.</summary>
    public static RowGuess Holding(int channels)
    {
        double[] identity = [.. Enumerable.Range(0, channels * channels).Select(at => at % (channels + 1) == 0 ? 1.0 : 0)];
        return new RowGuess(identity, identity, new double[channels], IsBackward: false);
    }

    /// <summary>Replaces the values of a row that are not finite.</summary>
    /// <param name="row">The row.</param>
    /// <param name="beside"><see cref="Order"/> rows next to it.</param>
    /// <param name="levels">What each channel varies about.</param>
    /// <param name="scratch">Room for two rows.</param>
    [MethodImpl(Simd.Hot)]
    public void Fill(Span<double> row, ReadOnlySpan<double> beside, ReadOnlySpan<double> levels, Span<double> scratch)
    {
        Span<double> expected = scratch[..Channels];
        Span<double> surprises = scratch.Slice(Channels, Channels);
        int missing = 0;
        for (int channel = 0; channel < Channels; channel++)
        {
            bool isKnown = double.IsFinite(row[channel]);
            expected[channel] = Expected(channel, beside, levels);
            surprises[channel] = isKnown ? row[channel] - expected[channel] : 0;
            missing += isKnown ? 0 : 1;
        }

        int sweeps = missing == Channels ? 0 : Math.Min(missing * missing, MostSweeps);
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            ShareSurprises(row, surprises);
        }

        int nearest = IsBackward ? beside.Length - Channels : 0;
        ReadOnlySpan<double> neighbour = beside.IsEmpty ? levels : beside.Slice(nearest, Channels);
        for (int channel = 0; channel < Channels; channel++)
        {
            if (!double.IsFinite(row[channel]))
            {
                double reach = Math.Max(MostDeviations * Deviations[channel], Math.Abs(neighbour[channel] - levels[channel]));
                double guess = expected[channel] + surprises[channel];
                row[channel] = Math.Clamp(guess, levels[channel] - reach, levels[channel] + reach);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private double Expected(int channel, ReadOnlySpan<double> beside, ReadOnlySpan<double> levels)
    {
        ReadOnlySpan<double> weights = Weights.AsSpan(channel * beside.Length, beside.Length);
        double sum = levels[channel];
        for (int start = 0; start < beside.Length; start += levels.Length)
        {
            for (int other = 0; other < levels.Length; other++)
            {
                sum += weights[start + other] * (beside[start + other] - levels[other]);
            }
        }

        return sum;
    }

    // One Gauss–Seidel sweep towards the least eᵀ·Precision·e, over the e of the missing values.
    private void ShareSurprises(ReadOnlySpan<double> row, Span<double> surprises)
    {
        for (int channel = 0; channel < Channels; channel++)
        {
            if (!double.IsFinite(row[channel]))
            {
                ReadOnlySpan<double> precision = Precision.AsSpan(channel * Channels, Channels);
                surprises[channel] -= Entrywise.Dot(precision, surprises) / precision[channel];
            }
        }
    }
}
