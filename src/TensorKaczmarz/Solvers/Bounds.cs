namespace TensorKaczmarz;

/// <summary>Limits on every entry of X. Either may be infinite.</summary>
public sealed record Bounds
{
    /// <summary>Lower ≤ X ≤ Upper.</summary>
    public Bounds(double lower, double upper)
    {
        bool holdsANumber = lower <= upper && lower < double.PositiveInfinity && upper > double.NegativeInfinity;
        if (!holdsANumber)
        {
            throw new ArgumentException(FormattableString.Invariant($"No number lies between the bounds {lower} and {upper}."));
        }

        Lower = lower;
        Upper = upper;
    }

    /// <summary>X ≥ 0.</summary>
    public static Bounds NonNegative { get; } = new(0, double.PositiveInfinity);

    /// <summary>The least that an entry may be.</summary>
    public double Lower { get; }

    /// <summary>The most that an entry may be.</summary>
    public double Upper { get; }
}
