using System.Globalization;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Algebra;

/// <summary>
/// The power of two that brings a tensor to where squares, and products of squares, stay in range. It is 2⁰ for ordinary data.
/// Measuring it is also where NaN and infinity are refused.
/// </summary>
/// <param name="Exponent">The tensor is 2^Exponent times its scaled form.</param>
/// <param name="Largest">The largest magnitude in the scaled form.</param>
internal readonly record struct Scale(int Exponent, double Largest)
{
    // Within 2^±80, a product of squares stays far inside a double's 2^±1022, so such data is used as it is, with no copy.
    private const int SafeExponent = 80;

    // The entries that a thread scans at a time, and what each counts as when the number of threads is picked.
    private const int PieceLength = 1 << 15;
    private const double ScanFlopsPerEntry = 4;

    public static Scale Of(Tensor3 tensor, string name) => For(LargestEntry(tensor, name));

    public static Scale For(double largest)
    {
        bool extreme = largest > 0 && Math.Abs(Math.ILogB(largest)) > SafeExponent;
        int exponent = extreme ? Math.ILogB(largest) : 0;
        return new Scale(exponent, Math.ScaleB(largest, -exponent));
    }

    /// <exception cref="ArgumentException">An entry is not finite.</exception>
    public static double LargestEntry(Tensor3 tensor, string name)
    {
        double largest = MaxMagnitude(tensor.Values);
        if (!double.IsFinite(largest))
        {
            throw NotFinite(tensor, name);
        }

        return largest;
    }

    /// <exception cref="ArgumentException">An entry is not finite.</exception>
    public static void RequireFinite(Tensor3 tensor, string name) => LargestEntry(tensor, name);

    /// <summary>tensor·2^exponent, which is the tensor itself if the exponent is 0.</summary>
    public static Tensor3 Shift(Tensor3 tensor, int exponent)
    {
        if (exponent == 0)
        {
            return tensor;
        }

        double[] shifted = Array.ConvertAll(tensor.Values, value => Math.ScaleB(value, exponent));
        return new Tensor3(shifted, tensor.Rows, tensor.Columns, tensor.Depth, tensor.Transform);
    }

    /// <summary>Scales a result back.</summary>
    /// <exception cref="OverflowException">It does not fit in a double.</exception>
    public static Tensor3 Restore(Tensor3 result, int exponent, string name)
    {
        Tensor3 restored = Shift(result, exponent);
        if (exponent != 0 && !double.IsFinite(MaxMagnitude(restored.Values)))
        {
            throw new OverflowException($"{name} is too large for double precision.");
        }

        return restored;
    }

    public Tensor3 Apply(Tensor3 tensor) => Shift(tensor, -Exponent);

    private static ArgumentException NotFinite(Tensor3 tensor, string name)
    {
        int at = Array.FindIndex(tensor.Values, value => !double.IsFinite(value));
        (int i, int j, int k) = tensor.PositionOf(at);
        double entry = tensor.Values[at];
        return new ArgumentException(
            string.Create(CultureInfo.InvariantCulture, $"{name}[{i}, {j}, {k}] is {entry}; every entry must be finite.")
        );
    }

    private static double MaxMagnitude(double[] values)
    {
        if (values.Length <= PieceLength)
        {
            return Entrywise.MaxMagnitude(values);
        }

        var maxima = new double[((values.Length - 1) / PieceLength) + 1];
        Workers.For(maxima.Length, ScanFlopsPerEntry * values.Length, (values, maxima), static (job, piece) =>
        {
            int first = piece * PieceLength;
            int length = Math.Min(PieceLength, job.values.Length - first);
            job.maxima[piece] = Entrywise.MaxMagnitude(job.values.AsSpan(first, length));
        });
        return Entrywise.MaxMagnitude(maxima);
    }
}
