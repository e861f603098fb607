using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// Sums and norms of spans, which memory bounds rather than arithmetic. The order of each sum depends on the length alone,
/// never on alignment, so results repeat to the bit.
/// </summary>
internal static unsafe class Entrywise
{
    // A sum of squares within these bounds has neither overflowed, nor lost a term that matters to underflow.
    private const double SmallestSafeSum = 1e-280;
    private const double LargestSafeSum = 1e280;

    // All of a double's bits but its sign.
    private const long MagnitudeBits = long.MaxValue;

    /// <summary>target += factor·source</summary>
    public static void Add(Span<double> target, ReadOnlySpan<double> source, double factor)
    {
        fixed (double* from = source[..target.Length])
        fixed (double* to = target)
        {
            AddStrided(from, 1, to, target.Length, factor);
        }
    }

    /// <summary>to[i] += factor·from[i·stride]</summary>
    [MethodImpl(Simd.Inline)]
    public static void AddStrided(double* from, nint stride, double* to, int count, double factor)
    {
        int i = 0;
        if (stride == 1)
        {
            for (; i <= count - Vector<double>.Count; i += Vector<double>.Count)
            {
                Vector<double> sum = Vector.Load(to + i) + (Vector.Load(from + i) * factor);
                sum.Store(to + i);
            }
        }

        for (; i < count; i++)
        {
            to[i] += factor * from[i * stride];
        }
    }

    [MethodImpl(Simd.Inline)]
    public static double SumOfSquares(ReadOnlySpan<double> values) => Dot(values, values);

    [MethodImpl(Simd.Hot)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        int width = Vector<double>.Count;
        fixed (double* x = left)
        fixed (double* y = right[..left.Length])
        {
            // Two sums, so that each addition need not wait for the last.
            Vector<double> even = default;
            Vector<double> odd = default;
            int i = 0;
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
        int width = Vector<long>.Count;
        fixed (double* start = values)
        {
            long* bits = (long*)start;
            Vector<long> even = default;
            Vector<long> odd = default;
            Vector<long> mask = Vector.Create(MagnitudeBits);
            int i = 0;
            for (; i <= values.Length - (2 * width); i += 2 * width)
            {
                even = Vector.Max(even, Vector.Load(bits + i) & mask);
                odd = Vector.Max(odd, Vector.Load(bits + i + width) & mask);
            }

            long largest = 0;
            Vector<long> both = Vector.Max(even, odd);
            for (int lane = 0; lane < width; lane++)
            {
                largest = Math.Max(largest, both[lane]);
            }

            for (; i < values.Length; i++)
            {
                largest = Math.Max(largest, bits[i] & MagnitudeBits);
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
            Vector<double> quotient = Vector.Create<double>(values[i..]) / divisor;
            Vector<double> quotientOrZero = Vector.AndNot(quotient, Vector.IsZero(divisor));
            quotientOrZero.CopyTo(values[i..]);
        }

        for (; i < values.Length; i++)
        {
            values[i] = divisors[i] == 0 ? 0 : values[i] / divisors[i];
        }
    }

    /// <summary>Lists the indices whose value reaches the threshold and whose weight is positive, and counts them.</summary>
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
            bool isLast = end == values.Length;
            if (!isLast && !Vector.GreaterThanOrEqualAny(Vector.Create(values[start..]), Vector.Create(threshold)))
            {
                continue;
            }

            // Every index is written, and only a chosen one is kept, which leaves no branch to mispredict.
            for (int i = start; i < end; i++)
            {
                indices[count] = i;
                bool chosen = (values[i] >= threshold) & (weights[i] > 0);
                count += chosen ? 1 : 0;
            }
        }

        return count;
    }

    /// <summary>The Euclidean norm, also where the squares would overflow or vanish.</summary>
    public static double Norm(ReadOnlySpan<double> values)
    {
        double sum = SumOfSquares(values);
        if (sum is > SmallestSafeSum and < LargestSafeSum)
        {
            return Math.Sqrt(sum);
        }

        double largest = MaxMagnitude(values);
        if (largest == 0 || !double.IsFinite(largest))
        {
            return largest;
        }

        double scaledSum = 0;
        foreach (double value in values)
        {
            double scaled = value / largest;
            scaledSum += scaled * scaled;
        }

        return largest * Math.Sqrt(scaledSum);
    }
}
