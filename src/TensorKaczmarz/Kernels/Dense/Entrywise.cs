using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// Sums and norms, which memory bounds rather than arithmetic. The order of each sum depends on the shape alone,
/// never on alignment, so results repeat to the bit.
/// </summary>
internal static unsafe class Entrywise
{
    /// <summary>target += factor·source</summary>
    [MethodImpl(Simd.Hot)]
    public static void Add(this in MatrixView target, in MatrixView source, double factor = 1)
    {
        if (target.RowStride != 1)
        {
            target.Transposed.Add(source.Transposed, factor);
            return;
        }

        fixed (
            double* fromData = source.Data,
                toData = target.Data
        )
        {
            for (int column = 0; column < target.Columns; column++)
            {
                double* from = fromData + source.IndexOf(0, column),
                    to = toData + target.IndexOf(0, column);
                Add(from, source.RowStride, to, target.Rows, factor);
                if (target.IsComplex)
                {
                    double signed = factor * source.ImaginarySign * target.ImaginarySign;
                    Add(from + source.ImaginaryOffset, source.RowStride, to + target.ImaginaryOffset, target.Rows, signed);
                }
            }
        }
    }

    /// <summary>‖matrix‖²_F</summary>
    public static double SquaredNorm(this in MatrixView matrix) => Sum(matrix, matrix, ofDifferences: false);

    /// <summary>‖left − right‖²_F, for matrices of one layout and conjugation.</summary>
    public static double SquaredDistance(this in MatrixView left, in MatrixView right) => Sum(left, right, ofDifferences: true);

    /// <summary>Re⟨left, right⟩, for matrices of one layout and conjugation.</summary>
    public static double Dot(this in MatrixView left, in MatrixView right) => Sum(left, right, ofDifferences: false);

    /// <summary>The squared norm of each row of a column-major matrix.</summary>
    [MethodImpl(Simd.Hot)]
    public static void SquaredRowNorms(this in MatrixView matrix, Span<double> norms)
    {
        int rows = matrix.Rows;
        norms[..rows].Clear();
        fixed (
            double* data = matrix.Data,
                sums = norms
        )
        {
            for (int column = 0; column < matrix.Columns; column++)
            {
                // A real matrix reads its one plane twice, at half the weight.
                double* re = data + matrix.IndexOf(0, column),
                    im = re + matrix.ImaginaryOffset;
                double weight = matrix.IsComplex ? 1 : 0.5;
                int row = 0;
                for (; row <= rows - Vector<double>.Count; row += Vector<double>.Count)
                {
                    Vector<double> x = Vector.Load(re + row),
                        y = Vector.Load(im + row);
                    (Vector.Load(sums + row) + (((x * x) + (y * y)) * weight)).Store(sums + row);
                }

                for (; row < rows; row++)
                {
                    sums[row] += ((re[row] * re[row]) + (im[row] * im[row])) * weight;
                }
            }
        }
    }

    /// <summary>target += factor·source</summary>
    public static void Add(Span<double> target, ReadOnlySpan<double> source, double factor)
    {
        fixed (
            double* from = source[..target.Length],
                to = target
        )
        {
            Add(from, 1, to, target.Length, factor);
        }
    }

    [MethodImpl(Simd.Inline)]
    public static double SumOfSquares(ReadOnlySpan<double> values) => Dot(values, values);

    [MethodImpl(Simd.Hot)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        int width = Vector<double>.Count,
            i = 0;
        fixed (
            double* x = left,
                y = right[..left.Length]
        )
        {
            Vector<double> even = default,
                odd = default;
            for (; i <= left.Length - (2 * width); i += 2 * width)
            {
                even += Vector.Load(x + i) * Vector.Load(y + i);
                odd += Vector.Load(x + i + width) * Vector.Load(y + i + width);
            }

            double sum = Vector.Sum(even + odd);
            for (; i < left.Length; i++)
            {
                sum += x[i] * y[i];
            }

            return sum;
        }
    }

    /// <summary>The largest absolute value. It is not finite if any value is not.</summary>
    [MethodImpl(Simd.Hot)]
    public static double MaxMagnitude(ReadOnlySpan<double> values)
    {
        // Without its sign, a double's bits order as integers do, with infinity and NaN on top.
        int width = Vector<long>.Count,
            i = 0;
        fixed (double* start = values)
        {
            long* bits = (long*)start;
            Vector<long> even = default,
                odd = default,
                unsigned = Vector.Create(long.MaxValue);
            for (; i <= values.Length - (2 * width); i += 2 * width)
            {
                even = Vector.Max(even, Vector.Load(bits + i) & unsigned);
                odd = Vector.Max(odd, Vector.Load(bits + i + width) & unsigned);
            }

            long largest = 0;
            even = Vector.Max(even, odd);
            for (int lane = 0; lane < width; lane++)
            {
                largest = Math.Max(largest, even[lane]);
            }

            for (; i < values.Length; i++)
            {
                largest = Math.Max(largest, bits[i] & long.MaxValue);
            }

            return BitConverter.Int64BitsToDouble(largest);
        }
    }

    /// <summary>values[i] /= divisors[i], or 0 where that is 0.</summary>
    [MethodImpl(Simd.Hot)]
    public static void DivideOrZero(Span<double> values, ReadOnlySpan<double> divisors)
    {
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> divisor = Vector.Create(divisors[i..]);
            Vector.AndNot(Vector.Create<double>(values[i..]) / divisor, Vector.IsZero(divisor)).CopyTo(values[i..]);
        }

        for (; i < values.Length; i++)
        {
            values[i] = divisors[i] == 0 ? 0 : values[i] / divisors[i];
        }
    }

    /// <summary>Lists the indices whose value reaches the threshold and whose weight is positive. Returns how many there are.</summary>
    [MethodImpl(Simd.Hot)]
    public static int IndicesReaching(
        ReadOnlySpan<double> values,
        double threshold,
        ReadOnlySpan<double> weights,
        Span<int> indices
    )
    {
        int count = 0;
        for (int start = 0; start < values.Length; start += Vector<double>.Count)
        {
            int end = Math.Min(start + Vector<double>.Count, values.Length);
            if (end == values.Length || Vector.GreaterThanOrEqualAny(Vector.Create(values[start..]), Vector.Create(threshold)))
            {
                for (int i = start; i < end; i++)
                {
                    indices[count] = i;
                    count += (values[i] >= threshold) & (weights[i] > 0) ? 1 : 0;
                }
            }
        }

        return count;
    }

    /// <summary>The Euclidean norm, also where the squares would overflow or vanish.</summary>
    public static double Norm(ReadOnlySpan<double> values)
    {
        double sum = SumOfSquares(values);
        if (sum is > 1e-280 and < 1e280)
        {
            return Math.Sqrt(sum);
        }

        double largest = MaxMagnitude(values);
        if (largest == 0 || !double.IsFinite(largest))
        {
            return largest;
        }

        sum = 0;
        foreach (double value in values)
        {
            sum += value / largest * (value / largest);
        }

        return largest * Math.Sqrt(sum);
    }

    [MethodImpl(Simd.Hot)]
    private static double Sum(in MatrixView left, in MatrixView right, bool ofDifferences)
    {
        (MatrixView a, MatrixView b) = left.RowStride == 1 ? (left, right) : (left.Transposed, right.Transposed);
        Vector<double> realSum = default,
            imaginarySum = default;
        double tail = 0;
        fixed (
            double* aData = a.Data,
                bData = b.Data
        )
        {
            for (int column = 0; column < a.Columns; column++)
            {
                // A real matrix reads its one plane twice, and the sum is halved at the end.
                double* ar = aData + a.IndexOf(0, column),
                    ai = ar + a.ImaginaryOffset;
                double* br = bData + b.IndexOf(0, column),
                    bi = br + b.ImaginaryOffset;
                int row = 0;
                for (; row <= a.Rows - Vector<double>.Count; row += Vector<double>.Count)
                {
                    Vector<double> p = Vector.Load(ar + row),
                        q = Vector.Load(br + row),
                        r = Vector.Load(ai + row),
                        s = Vector.Load(bi + row);
                    realSum += ofDifferences ? (p - q) * (p - q) : p * q;
                    imaginarySum += ofDifferences ? (r - s) * (r - s) : r * s;
                }

                for (; row < a.Rows; row++)
                {
                    double p = ar[row],
                        q = br[row],
                        r = ai[row],
                        s = bi[row];
                    tail += ofDifferences ? ((p - q) * (p - q)) + ((r - s) * (r - s)) : (p * q) + (r * s);
                }
            }
        }

        return (Vector.Sum(realSum + imaginarySum) + tail) * (a.IsComplex ? 1 : 0.5);
    }

    /// <summary>Multiplies row i by factors[i].</summary>
    [MethodImpl(Simd.Hot)]
    public static void ScaleRows(this in MatrixView matrix, ReadOnlySpan<double> factors)
    {
        bool byColumns = matrix.RowStride == 1;
        MatrixView lines = byColumns ? matrix : matrix.Transposed;
        for (int line = 0; line < lines.Columns; line++)
        {
            for (int part = 0; part < (matrix.IsComplex ? 2 : 1); part++)
            {
                Span<double> values = lines.Data.AsSpan(lines.IndexOf(0, line) + (part * lines.ImaginaryOffset), lines.Rows);
                for (int i = 0; i < values.Length; i++)
                {
                    values[i] *= factors[byColumns ? i : line];
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Add(double* from, nint stride, double* to, int count, double factor)
    {
        int i = 0;
        for (; stride == 1 && i <= count - Vector<double>.Count; i += Vector<double>.Count)
        {
            (Vector.Load(to + i) + (Vector.Load(from + i) * factor)).Store(to + i);
        }

        for (; i < count; i++)
        {
            to[i] += factor * from[i * stride];
        }
    }
}
