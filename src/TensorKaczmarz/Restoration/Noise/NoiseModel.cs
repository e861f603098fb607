using System.Globalization;
using TensorKaczmarz.Checks;

namespace TensorKaczmarz;

/// <summary>
/// Noise: its level in each channel, its spectrum, and how it grows with brightness. It is measured from the data, or given.
/// </summary>
public sealed class NoiseModel
{
    /// <summary>Noise that is white and even, unless <see cref="Spectrum"/> and <see cref="Growth"/> are set.</summary>
    /// <param name="levels">Its deviation in each channel, in the data's units. A single level serves every channel.</param>
    /// <exception cref="ArgumentException">There is no level, or one is negative or not finite.</exception>
    public NoiseModel(params double[] levels)
    {
        ArgumentNullException.ThrowIfNull(levels);
        Setting.Positive(levels.Length, "The number of levels");
        Levels = [.. levels.Select(level => Setting.NonNegative(level, "A noise level"))];
    }

    /// <summary>The deviation of the noise in each channel, over all the data.</summary>
    public IReadOnlyList<double> Levels { get; }

    /// <summary>
    /// How strong the noise is in each octave, from the finest, against white noise of the same level. The last holds for all
    /// that are coarser. It is empty for white noise.
    /// </summary>
    public IReadOnlyList<double> Spectrum
    {
        get;
        init => field = [.. value.Select(factor => Setting.NonNegative(factor, nameof(Spectrum)))];
    } = [];

    /// <summary>
    /// By what factor the levels are multiplied at each brightness, which is the mean of the channels. The variance is linear
    /// between these points. It is empty for even noise.
    /// </summary>
    public IReadOnlyList<(double Brightness, double Factor)> Growth
    {
        get;
        init => field = CheckedGrowth(value);
    } = [];

    /// <summary>
    /// How the channels' noises go together, each in units of its level, as [octave, channel, channel]. It is empty if they are
    /// independent and share the <see cref="Spectrum"/>.
    /// </summary>
    internal double[] Covariances { get; init; } = [];

    /// <summary>
    /// The one deviation of white noise that does about as much harm. Correlated noise does more than its level, as it lies
    /// where the scene does, so this is midway to its strongest octave.
    /// </summary>
    internal double WhiteEquivalent => Levels.Average() * Math.Sqrt(Spectrum.DefaultIfEmpty(1).Max());

    /// <summary>White noise of this deviation in every channel.</summary>
    public static implicit operator NoiseModel(double level) => new(level);

    /// <summary>The levels, and whether the noise is correlated or depends on the brightness.</summary>
    public override string ToString()
    {
        const int MostListed = 4;
        static string Text(double value) => value.ToString("G3", CultureInfo.InvariantCulture);

        string levels =
            Levels.Count <= MostListed ? string.Join(", ", Levels.Select(Text)) : $"{Text(Levels.Min())} to {Text(Levels.Max())}";
        string color = Spectrum.Count > 0 ? "correlated" : "white";
        string growth = Growth.Count > 0 ? ", and varying with brightness" : "";
        return $"{levels} ({color}{growth})";
    }

    /// <summary>A level for each of so many channels.</summary>
    /// <exception cref="ArgumentException">The model has several levels, and not so many.</exception>
    internal double[] LevelsFor(int channels)
    {
        if (Levels.Count != 1 && Levels.Count != channels)
        {
            throw new ArgumentException($"The noise has {Levels.Count} levels, and the data has {channels} channels.");
        }

        return Levels.Count == 1 ? [.. Enumerable.Repeat(Levels[0], channels)] : [.. Levels];
    }

    /// <summary>The variance in each octave of a mixture of some channels, each in units of its level.</summary>
    internal double[] VariancesAlong(int[] channels, double[] axis)
    {
        if (Covariances is [])
        {
            return [.. Spectrum.Select(factor => factor * factor).DefaultIfEmpty(1)];
        }

        var variances = new double[Math.Max(1, Spectrum.Count)];
        for (int octave = 0; octave < variances.Length; octave++)
        {
            for (int i = 0; i < channels.Length; i++)
            {
                int row = ((octave * Levels.Count) + channels[i]) * Levels.Count;
                variances[octave] += axis[i] * channels.Select((channel, j) => axis[j] * Covariances[row + channel]).Sum();
            }
        }

        return variances;
    }

    private static (double, double)[] CheckedGrowth(IReadOnlyList<(double Brightness, double Factor)> points)
    {
        for (int i = 0; i < points.Count; i++)
        {
            bool rises = double.IsFinite(points[i].Brightness) && (i == 0 || points[i].Brightness > points[i - 1].Brightness);
            Setting.Require(points[i].Brightness, rises, "Each brightness", "finite and above the one before");
            Setting.NonNegative(points[i].Factor, nameof(Growth));
        }

        return [.. points];
    }
}
