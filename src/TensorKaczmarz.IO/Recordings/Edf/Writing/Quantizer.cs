namespace TensorKaczmarz.IO;

/// <summary>Turns one column into digital values, over its old range or else the tightest that holds all of it.</summary>
internal sealed class Quantizer
{
    // Rounding is worth a note once it reaches this share of a typical value's distance from the mean.
    private const double NotableShare = 0.005;

    private readonly EdfKind kind;
    private readonly double mean;
    private double deviations;

    public Quantizer(ValueRange range, EdfKind kind, EdfScale? old)
    {
        this.kind = kind;
        Range = range;
        mean = range.Mean;
        Scale = old is not null && FitsIn(old) ? old : StepsOfOne() ?? Tightest();
    }

    public ValueRange Range { get; }

    public EdfScale Scale { get; }

    /// <summary>The most that rounding has moved a value.</summary>
    public double LargestError { get; private set; }

    /// <summary>As when a spike has stretched the range, or when whole numbers such as trigger codes are whole no more.</summary>
    public bool IsCoarse
    {
        get
        {
            bool changedCodes = Range.AreWhole && LargestError > 0;
            bool varies = Range.Most > Range.Least;
            return changedCodes || (varies && LargestError > NotableShare * deviations / Range.Count);
        }
    }

    // The lowest value is kept for missing samples.
    private int LeastDigital => kind.Lowest + 1;

    public int Digital(double value)
    {
        if (double.IsNaN(value))
        {
            return kind.Lowest;
        }

        double digital = Math.Clamp(Math.Round(Scale.Digital(value)), Scale.LeastDigital, Scale.MostDigital);
        if (Math.Abs(value) <= EdfNumber.Largest)
        {
            deviations += Math.Abs(value - mean);
            LargestError = Math.Max(LargestError, Math.Abs(Scale.Physical(digital) - value));
        }

        return (int)digital;
    }

    private bool FitsIn(EdfScale scale)
    {
        bool Holds(double value) =>
            Math.Round(scale.Digital(value)) >= scale.LeastDigital && Math.Round(scale.Digital(value)) <= scale.MostDigital;

        bool marksMissing = Range.Missing == 0 || scale.MarksInvalid(kind.Lowest, kind);
        return marksMissing && (Range.Count == 0 || (Holds(Range.Least) && Holds(Range.Most)));
    }

    /// <summary>A scale that keeps whole numbers exact, if they are few enough and short enough.</summary>
    private EdfScale? StepsOfOne()
    {
        double most = Math.Max(Range.Most, Range.Least + 1);
        bool fitsFields = Range.Least >= -9_999_999 && most <= 99_999_999;
        if (!Range.AreWhole || !fitsFields || most - Range.Least > kind.Highest - LeastDigital)
        {
            return null;
        }

        // Where they can, the digital values are the numbers themselves, since some readers take those for a trigger.
        bool fitsAsItIs = Range.Least >= LeastDigital && most <= kind.Highest;
        long shift = fitsAsItIs ? 0 : LeastDigital - (long)Range.Least;
        string[] limits = [.. ((double[])[Range.Least, most, Range.Least + shift, most + shift]).Select(Spell)];
        return new EdfScale(limits[0], limits[1], limits[2], limits[3]);
    }

    private static string Spell(double whole) => EdfNumber.Whole((long)whole);

    private EdfScale Tightest()
    {
        string low = EdfNumber.Below(Range.Least);

        // A constant needs a range too.
        string high = EdfNumber.Above(Math.Max(Range.Most, Math.BitIncrement(EdfFields.Number(low))));
        return new EdfScale(low, high, Spell(LeastDigital), Spell(kind.Highest));
    }
}
