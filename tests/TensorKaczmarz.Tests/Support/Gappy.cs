using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Tests;

/// <summary>Recordings with gaps, and the arithmetic of testing how they are filled.</summary>
internal static class Gappy
{
    /// <summary>Independent channels of deviation 1, each of which keeps this share of its last value.</summary>
    public static Excerpt Wandering(int rows, int channels, double memory = 0.95, int seed = 1)
    {
        Excerpt x = new Excerpt(rows, channels).Noisy(1, seed);
        for (int cell = channels; cell < x.All.Length; cell++)
        {
            x.Values[cell] = (memory * x.Values[cell - channels]) + (Math.Sqrt(1 - (memory * memory)) * x.Values[cell]);
        }

        return x;
    }

    /// <summary>Independent random walks with steps of deviation 1.</summary>
    public static Excerpt Walks(int rows, int channels, int seed)
    {
        Excerpt x = new Excerpt(rows, channels).Noisy(1, seed);
        for (int cell = channels; cell < x.All.Length; cell++)
        {
            x.Values[cell] += x.Values[cell - channels];
        }

        return x;
    }

    /// <summary>Mixtures of two wandering sources, with noise of 0.05.</summary>
    public static Excerpt Mixed(int rows, int channels)
    {
        Excerpt sources = Wandering(rows, 2);
        return Signals.Of(rows, channels, (t, c) => (Math.Cos(c) * sources[t, 0]) + (Math.Sin(c) * sources[t, 1])).Noisy(0.05, 2);
    }

    public static Excerpt Without(this Excerpt signal, Func<int, int, bool> isGap) =>
        signal.With((t, c, value) => isGap(t, c) ? double.NaN : value);

    public static Excerpt Scattered(this Excerpt signal, double share)
    {
        var random = new Random(3);
        return signal.Without((_, _) => random.NextDouble() < share);
    }

    /// <summary>The channels take turns to drop out for 60 rows.</summary>
    public static Excerpt Dropping(this Excerpt signal) =>
        signal.Without((t, c) => t % 200 is >= 70 and < 130 && t / 200 % signal.Channels == c);

    public static GapModel Model(this Excerpt signal, bool outliers = false) =>
        GapModel.Fit(new RowSample(signal.AsStream(), signal.Channels), outliers, _ => { });

    public static (Excerpt Values, GapTally Tally) Fill(this GapModel model, Excerpt gappy)
    {
        var stream = new GapStream(model, gappy.AsStream());
        Excerpt filled = gappy.With((_, _, _) => 0);
        for (int row = 0; stream.MoveNext(); row++)
        {
            stream.Values.CopyTo(filled.Row(row));
        }

        return (filled, stream.Tally);
    }

    /// <summary>The row and the channel of each known cell that filling changed.</summary>
    public static IEnumerable<(int, int)> ChangedFrom(this Excerpt filled, Excerpt given) =>
        Enumerable
            .Range(0, given.All.Length)
            .Where(cell => double.IsFinite(given.Values[cell]) && given.Values[cell] != filled.Values[cell])
            .Select(cell => Math.DivRem(cell, given.Channels));

    public static Excerpt Filled(this Excerpt gappy) => gappy.Model().Fill(gappy).Values;

    /// <summary>The RMS error over the gaps, all of which must have been filled while the other cells kept their bits.</summary>
    public static double GapError(this Excerpt filled, Excerpt gappy, Excerpt truth)
    {
        Assert.Equal(gappy.With((t, c, value) => double.IsFinite(value) ? value : filled[t, c]).Values, filled.All.ToArray());
        Assert.DoesNotContain(double.NaN, filled.Values);
        return filled.ErrorFrom(truth, (t, c) => !double.IsFinite(gappy[t, c]));
    }
}
