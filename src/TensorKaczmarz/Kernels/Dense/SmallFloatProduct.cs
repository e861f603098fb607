using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace TensorKaczmarz.Kernels;

/// <summary>c = a·b or c −= a·b, in tiles of eight vectors: as many sums as keep both multipliers of a core busy.</summary>
internal static unsafe class SmallFloatProduct
{
    private const int Side = SmallFloatMatrix.Side;

    /// <summary>For a c whose width is an even number of vectors. A tile is four rows of two.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Wide(in SmallFloatMatrix c, in SmallFloatMatrix a, in SmallFloatMatrix b, bool subtract)
    {
        nint step = b.Stride;
        nint depth = a.Columns;
        for (int top = 0; top < c.Rows; top += 4)
        {
            float* a0 = a[top];
            float* a1 = a[top + 1];
            float* a2 = a[top + 2];
            float* a3 = a[top + 3];
            for (int left = 0; left < c.Columns; left += 2 * Side)
            {
                Pair sum0 = default;
                Pair sum1 = default;
                Pair sum2 = default;
                Pair sum3 = default;
                float* row = b.Start + left;
                for (nint k = 0; k < depth; k++, row += step)
                {
                    Vector256<float> first = Vector256.Load(row);
                    Vector256<float> second = Vector256.Load(row + Side);
                    sum0.Add(Vector256.Create(a0[k]), first, second);
                    sum1.Add(Vector256.Create(a1[k]), first, second);
                    sum2.Add(Vector256.Create(a2[k]), first, second);
                    sum3.Add(Vector256.Create(a3[k]), first, second);
                }

                float* target = c[top] + left;
                sum0.Store(target, Side, subtract);
                sum1.Store(target + c.Stride, Side, subtract);
                sum2.Store(target + (2 * c.Stride), Side, subtract);
                sum3.Store(target + (3 * c.Stride), Side, subtract);
            }
        }
    }

    /// <summary>For a c that is one vector wide. A tile is eight rows.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Narrow(in SmallFloatMatrix c, in SmallFloatMatrix a, in SmallFloatMatrix b, bool subtract)
    {
        nint step = b.Stride;
        nint depth = a.Columns;
        nint down = a.Stride;
        for (int top = 0; top < c.Rows; top += 8)
        {
            Pair sum0 = default;
            Pair sum1 = default;
            Pair sum2 = default;
            Pair sum3 = default;
            float* row = b.Start;
            float* upper = a[top];
            float* lower = a[top + 4];
            nint third = 3 * down;
            for (nint k = 0; k < depth; k++, row += step, upper++, lower++)
            {
                Vector256<float> shared = Vector256.Load(row);
                sum0.Add(shared, Vector256.Create(upper[0]), Vector256.Create(lower[0]));
                sum1.Add(shared, Vector256.Create(upper[down]), Vector256.Create(lower[down]));
                sum2.Add(shared, Vector256.Create(upper[2 * down]), Vector256.Create(lower[2 * down]));
                sum3.Add(shared, Vector256.Create(upper[third]), Vector256.Create(lower[third]));
            }

            sum0.Store(c[top], 4 * c.Stride, subtract);
            sum1.Store(c[top + 1], 4 * c.Stride, subtract);
            sum2.Store(c[top + 2], 4 * c.Stride, subtract);
            sum3.Store(c[top + 3], 4 * c.Stride, subtract);
        }
    }

    /// <summary>Two running sums whose terms share a factor.</summary>
    private struct Pair
    {
        private Vector256<float> first;
        private Vector256<float> second;

        [MethodImpl(Simd.Inline)]
        public void Add(Vector256<float> shared, Vector256<float> forFirst, Vector256<float> forSecond)
        {
            first = Vector256.MultiplyAddEstimate(shared, forFirst, first);
            second = Vector256.MultiplyAddEstimate(shared, forSecond, second);
        }

        [MethodImpl(Simd.Inline)]
        public readonly void Store(float* target, nint apart, bool subtract)
        {
            if (subtract)
            {
                (Vector256.Load(target) - first).Store(target);
                (Vector256.Load(target + apart) - second).Store(target + apart);
                return;
            }

            first.Store(target);
            second.Store(target + apart);
        }
    }
}
