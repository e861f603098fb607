using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Algebra;

/// <summary>Aᵀ: each tube moves across the diagonal, and its entries are mirrored as the tensor's transform requires.</summary>
internal sealed class Transposition
{
    // The transpose is walked in bands of this many rows, so that even short tubes use whole cache lines.
    private const int BandRows = 8;

    // A band reads a short piece of each of A's rows, which the processor does not foresee. It does follow a long one.
    private const int RowsAhead = 2;
    private const int LongestPrefetch = 512;

    private readonly Tensor3 tensor;
    private readonly Tensor3 transpose;
    private readonly int[] mirror;

    // Under the t-product the mirror keeps a tube's first entry and reverses the others, which vectors can do.
    private readonly bool reverses;

    private bool differs;

    private Transposition(Tensor3 tensor, Tensor3 transpose)
    {
        this.tensor = tensor;
        this.transpose = transpose;
        mirror = tensor.Transform.Mirror(tensor.Depth);
        bool hasOneAxis = tensor.Transform.Equals(TubeTransform.Fourier);
        reverses = hasOneAxis && tensor.Depth > Vector256<double>.Count && Vector256.IsHardwareAccelerated;
    }

    public static Tensor3 Of(Tensor3 tensor)
    {
        Tensor3 transpose = Tensor3.Uninitialized(tensor.Columns, tensor.Rows, tensor.Depth, tensor.Transform);
        new Transposition(tensor, transpose).Walk<Writing>();
        return transpose;
    }

    /// <summary>Whether one tensor is the other's transpose. Unrelated ones differ at once, so it costs them nothing.</summary>
    public static bool Relates(Tensor3 transpose, Tensor3 tensor)
    {
        if (transpose.Rows != tensor.Columns || transpose.Columns != tensor.Rows || transpose.Values[0] != tensor.Values[0])
        {
            return false;
        }

        var pair = new Transposition(tensor, transpose);
        pair.Walk<Comparing>();
        return !pair.differs;
    }

    private void Walk<TVisit>()
        where TVisit : struct, IVisit
    {
        double flops = Spectrum.PassFlopsPerEntry * tensor.Values.Length;
        int bands = Ceiling.Divide(transpose.Rows, BandRows);
        Workers.For(bands, flops, this, static (pair, band) => pair.WalkBand<TVisit>(band * BandRows));
    }

    [MethodImpl(Simd.Hot)]
    private unsafe void WalkBand<TVisit>(int firstRow)
        where TVisit : struct, IVisit
    {
        int depth = tensor.Depth;
        int rows = Math.Min(BandRows, transpose.Rows - firstRow);
        nint rowLength = transpose.Columns * depth;
        nint ahead = (nint)RowsAhead * tensor.Columns * depth;
        fixed (double* source = tensor.Values)
        fixed (double* target = transpose.Values)
        {
            for (int j = 0; j < transpose.Columns && !differs; j++)
            {
                double* from = source + (((j * tensor.Columns) + firstRow) * depth);
                double* to = target + (firstRow * rowLength) + (j * depth);
                CacheLine.Prefetch(from + ahead, Math.Min(rows * depth, LongestPrefetch));
                bool same = true;
                for (int i = 0; i < rows; i++)
                {
                    same &= reverses ? Reverse<TVisit>(from, to, depth) : Permute<TVisit>(from, to);
                    from += depth;
                    to += rowLength;
                }

                if (!same)
                {
                    differs = true;
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private unsafe bool Permute<TVisit>(double* from, double* to)
        where TVisit : struct, IVisit
    {
        bool same = true;
        foreach (int place in mirror)
        {
            same &= TVisit.Entry(*from++, to + place);
        }

        return same;
    }

    // The last vector overlaps the one before it, so there is no tail.
    [MethodImpl(Simd.Inline)]
    private static unsafe bool Reverse<TVisit>(double* from, double* to, int depth)
        where TVisit : struct, IVisit
    {
        int width = Vector256<double>.Count;
        bool same = TVisit.Entry(*from, to);
        for (int next = 1; next < depth; next += width)
        {
            int k = Math.Min(next, depth - width);
            Vector256<double> entries = Vector256.Load(from + depth - k - (width - 1));
            same &= TVisit.Entries(Vector256.Shuffle(entries, Vector256.Create(3L, 2, 1, 0)), to + k);
        }

        return same;
    }

    /// <summary>Takes the values that belong at a place in the transpose, and returns whether they stand there.</summary>
    private unsafe interface IVisit
    {
        static abstract bool Entry(double value, double* place);

        static abstract bool Entries(Vector256<double> values, double* place);
    }

    private readonly unsafe struct Writing : IVisit
    {
        public static bool Entry(double value, double* place)
        {
            *place = value;
            return true;
        }

        [MethodImpl(Simd.Inline)]
        public static bool Entries(Vector256<double> values, double* place)
        {
            values.Store(place);
            return true;
        }
    }

    private readonly unsafe struct Comparing : IVisit
    {
        public static bool Entry(double value, double* place) => *place == value;

        [MethodImpl(Simd.Inline)]
        public static bool Entries(Vector256<double> values, double* place) => Vector256.Load(place) == values;
    }
}
