namespace TensorKaczmarz.IO;

/// <summary>What is known of a column's values once all have passed. Those that no header could state are only counted.</summary>
internal sealed class ValueRange
{
    // From here on every double is whole, and that says nothing of what it measures.
    private const double FirstAlwaysWhole = 1L << 52;

    private double sum;

    public long Count { get; private set; }

    public long Missing { get; private set; }

    public long TooLarge { get; private set; }

    public double Least { get; private set; }

    public double Most { get; private set; }

    public bool AreWhole { get; private set; } = true;

    public double Mean => sum / Math.Max(1, Count);

    public void Add(double value)
    {
        if (double.IsNaN(value))
        {
            Missing++;
            return;
        }

        if (Math.Abs(value) > EdfNumber.Largest)
        {
            TooLarge++;
            return;
        }

        Least = Count == 0 ? value : Math.Min(Least, value);
        Most = Count == 0 ? value : Math.Max(Most, value);
        AreWhole &= double.IsInteger(value) && Math.Abs(value) < FirstAlwaysWhole;
        sum += value;
        Count++;
    }
}
