namespace TensorKaczmarz.IO;

/// <summary>value = Slope·stored + Intercept</summary>
internal sealed record NiftiScaling(double Slope, double Intercept)
{
    /// <summary>This scaling if the values fit it, and otherwise the finest one that they do fit.</summary>
    public NiftiScaling Holding(ReadOnlySpan<double> values, ElementType type)
    {
        if (type.Range() is not (double lowest, double highest))
        {
            return this;
        }

        // A file that cannot hold a negative value has none, so what a restoration puts below zero stays clipped.
        (double least, double most) = FiniteExtremes(values);
        if (type.Kind == 'u' && Slope > 0 && Intercept == 0)
        {
            least = Math.Max(least, 0);
        }

        double Stored(double value) => Math.Round((value - Intercept) / Slope);
        bool Fits(double value) => Stored(value) >= lowest && Stored(value) <= highest;
        if (least > most || (Fits(least) && Fits(most)))
        {
            return this;
        }

        // Zero stays exact if it was.
        if (Intercept == 0 && Slope > 0)
        {
            return Around(0);
        }

        // The header holds both numbers in single precision, so the slope follows the rounded intercept.
        double middle = (least + most) / 2;
        return Around(type.Kind == 'u' ? MathF.BitDecrement((float)least) : (float)middle);

        NiftiScaling Around(double intercept)
        {
            double below = lowest < 0 ? (least - intercept) / lowest : 0;
            double above = (most - intercept) / highest;
            float slope = MathF.BitIncrement((float)Math.Max(below, above));
            return float.IsNormal(slope) && double.IsFinite(intercept) ? new NiftiScaling(slope, intercept) : this;
        }
    }

    public override string ToString() => FormattableString.Invariant($"slope {Slope:G6} and intercept {Intercept:G6}");

    private static (double Least, double Most) FiniteExtremes(ReadOnlySpan<double> values)
    {
        double least = double.PositiveInfinity;
        double most = double.NegativeInfinity;
        foreach (double value in values)
        {
            if (double.IsFinite(value))
            {
                least = Math.Min(least, value);
                most = Math.Max(most, value);
            }
        }

        return (least, most);
    }
}
