using System.Globalization;

namespace TensorKaczmarz.ML;

/// <summary>Holds restored values within limits, and counts those that it changes. It is safe to share between threads.</summary>
/// <param name="bounds">The limits; null for none.</param>
/// <param name="forPixels">
/// Whether they were guessed from 8-bit pixels. They then apply only to rows of such pixels, which are rounded too.
/// </param>
internal sealed class OutputLimits(Bounds? bounds, bool forPixels)
{
    private long clampedValues;
    private long exemptRows;

    public Bounds? Bounds => bounds;

    public bool AreForPixels => forPixels;

    public IEnumerable<string> Notes
    {
        get
        {
            if (bounds is null)
            {
                yield break;
            }

            if (forPixels)
            {
                yield return "A row of whole numbers from 0 to 255 is taken for 8-bit pixels, "
                    + "and comes back rounded and clamped. If that is wrong, give clamp.";
            }

            long clamped = Interlocked.Read(ref clampedValues);
            if (clamped > 0)
            {
                yield return string.Create(
                    CultureInfo.InvariantCulture,
                    $"Values clamped to {bounds.Lower}…{bounds.Upper} so far: {clamped}."
                );
            }

            long exempt = Interlocked.Read(ref exemptRows);
            if (exempt > 0)
            {
                yield return $"Rows that were not 8-bit pixels, and so were neither rounded nor clamped, so far: {exempt}.";
            }
        }
    }

    public static OutputLimits ForPixels() => new(new Bounds(byte.MinValue, byte.MaxValue), forPixels: true);

    public static bool AreBytes(double[] values) =>
        Array.TrueForAll(values, value => value is >= byte.MinValue and <= byte.MaxValue && double.IsInteger(value));

    public static OutputLimits Read(PayloadReader reader)
    {
        Bounds? bounds = reader.ReadBounds();
        bool forPixels = reader.ReadFlag();
        return new OutputLimits(bounds, forPixels);
    }

    public void Write(PayloadWriter writer)
    {
        writer.WriteBounds(bounds);
        writer.Write(forPixels);
    }

    /// <summary>Whether an observation's own values show that a guess made from other rows does not hold for it.</summary>
    public bool Exempts(double[] observation) => forPixels && !AreBytes(observation);

    public void Apply(Span<double> restored, bool exempt)
    {
        if (bounds is null)
        {
            return;
        }

        if (exempt)
        {
            Interlocked.Increment(ref exemptRows);
            return;
        }

        long clamped = 0;
        foreach (ref double value in restored)
        {
            double rounded = forPixels ? Math.Round(value) : value;
            value = Math.Clamp(rounded, bounds.Lower, bounds.Upper);
            clamped += value.Equals(rounded) ? 0 : 1;
        }

        Interlocked.Add(ref clampedValues, clamped);
    }
}
