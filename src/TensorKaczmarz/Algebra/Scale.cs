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
    private const int SafeExponent = 80;
    private const int Piece = 1 << 15;

    public static Scale Of(Tensor3 tensor, string name) => For(LargestEntry(tensor, name));

    public static Scale For(double largest)
    {
        int exponent = largest > 0 && Math.Abs(Math.ILogB(largest)) > SafeExponent ? Math.ILogB(largest) : 0;
        return new Scale(exponent, Math.ScaleB(largest, -exponent));
    }

    /// <exception cref="ArgumentException">An entry is not finite.</exception>
    public static double LargestEntry(Tensor3 tensor, string name)
    {
        double largest = MaxMagnitude(tensor.Values);
        if (double.IsFinite(largest))
        {
            return largest;
        }

        int at = Array.FindIndex(tensor.Values, value => !double.IsFinite(value)),
            tube = at / tensor.Depth;
        throw new ArgumentException(
            string.Create(
                CultureInfo.InvariantCulture,
                $"{name}[{tube / tensor.Columns}, {tube % tensor.Columns}, {at % tensor.Depth}] is {tensor.Values[at]}; every entry must be finite."
            )
        );
    }

    /// <summary>tensor·2^exponent, which is the tensor itself if the exponent is 0.</summary>
    public static Tensor3 Shift(Tensor3 tensor, int exponent) =>
        exponent == 0
            ? tensor
            : new Tensor3(
                Array.ConvertAll(tensor.Values, value => Math.ScaleB(value, exponent)),
                tensor.Rows,
                tensor.Columns,
                tensor.Depth,
                tensor.Transform
            );

    /// <summary>Scales a result back.</summary>
    /// <exception cref="OverflowException">It does not fit in a double.</exception>
    public static Tensor3 Restore(Tensor3 result, int exponent, string name)
    {
        Tensor3 restored = Shift(result, exponent);
        return exponent == 0 || double.IsFinite(MaxMagnitude(restored.Values))
            ? restored
            : throw new OverflowException($"{name} is too large for double precision.");
    }

    public Tensor3 Apply(Tensor3 tensor) => Shift(tensor, -Exponent);

    private static double MaxMagnitude(double[] values)
    {
        if (values.Length <= Piece)
        {
            return Entrywise.MaxMagnitude(values);
        }

        var pieces = new double[((values.Length - 1) / Piece) + 1];
        Workers.For(pieces.Length, 4.0 * values.Length, (values, pieces), static (job, piece) =>
            job.pieces[piece] = Entrywise.MaxMagnitude(
                job.values.AsSpan(piece * Piece, Math.Min(Piece, job.values.Length - (piece * Piece)))
            )
        );
        return Entrywise.MaxMagnitude(pieces);
    }
}
