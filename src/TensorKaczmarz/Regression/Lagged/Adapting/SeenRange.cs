namespace TensorKaczmarz.Regression;

/// <summary>The least and the greatest value of a primary channel. Its noise is part of it, and cannot lie far outside.</summary>
internal struct SeenRange
{
    // Fewer values say little about the range.
    private const int FewestValues = 16;

    private double least;
    private double greatest;

    public long Count { get; private set; }

    public void Add(double value)
    {
        least = Count == 0 ? value : Math.Min(least, value);
        greatest = Count == 0 ? value : Math.Max(greatest, value);
        Count++;
    }

    /// <summary>The estimate of the noise, or the middle of the range if that lies more than its width outside it.</summary>
    public readonly double Plausible(double noise)
    {
        double margin = Count < FewestValues ? double.MaxValue : greatest - least;
        bool isPlausible = double.IsFinite(noise) && noise >= least - margin && noise <= greatest + margin;
        return isPlausible ? noise : (least + greatest) / 2;
    }
}
