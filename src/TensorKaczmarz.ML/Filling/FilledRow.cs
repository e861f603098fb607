namespace TensorKaczmarz.ML;

/// <summary>What a <see cref="FillTransformer"/> did to one row.</summary>
public sealed class FilledRow
{
    internal FilledRow(long position, int filled, int left, IReadOnlyList<int> outliers, double? heldBackError)
    {
        Position = position;
        Filled = filled;
        Left = left;
        Outliers = outliers;
        HeldBackError = heldBackError;
    }

    /// <summary>The row's position in its cursor, from 0.</summary>
    public long Position { get; }

    /// <summary>The gaps that got a value.</summary>
    public int Filled { get; }

    /// <summary>The gaps that stay NaN, since nothing supports a value.</summary>
    public int Left { get; }

    /// <summary>The places of the outliers among the row's input values. For scalar columns, that is their indices.</summary>
    public IReadOnlyList<int> Outliers { get; }

    /// <summary>For vectors, the RMS error on values of this row that were hidden for the purpose.</summary>
    public double? HeldBackError { get; }
}
