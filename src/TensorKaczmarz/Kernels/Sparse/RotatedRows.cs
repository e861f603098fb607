using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TensorKaczmarz.Kernels;

/// <summary>X as <see cref="SparseGather"/> reads it: any rotation of a row, a whole vector at a time.</summary>
/// <param name="Rows">X. If a vector can run over the seam of a rotation, each row is followed by its own start.</param>
/// <param name="Places">The integers i mod length, for i up to twice a row's length. Looking one up is quicker.</param>
internal readonly record struct RotatedRows(MatrixView Rows, ArraySegment<double> Places)
{
    // The rows that a thread wraps at a time, and what a value counts as when the number of threads is picked.
    private const int RowsPerItem = 512;
    private const double FlopsPerValue = 10;

    /// <summary>The vectors for rows of this length. Half the width is quicker if no rotation then splits a vector.</summary>
    public static int Bits(int length, int depth)
    {
        int widest = Simd.BitsFor<double>(length);
        bool halvesFit = widest == 512 && depth > 1 && length / depth % 8 == 4;
        return halvesFit ? 256 : widest;
    }

    public static int Lanes(int length, int depth) => Bits(length, depth) / (8 * sizeof(double));

    public static RotatedRows Of(in MatrixView x, int depth, Arena arena)
    {
        if (x.Columns == 1)
        {
            return new RotatedRows(x, default);
        }

        int placesPerShift = x.Columns / depth;
        int lanes = Lanes(x.Columns, depth);
        bool crossesSeam = depth > 1 && placesPerShift % lanes != 0;
        return new RotatedRows(crossesSeam ? Wrapped(x, lanes, arena) : x, PlacesOf(x.Columns, arena));
    }

    private static MatrixView Wrapped(in MatrixView x, int lanes, Arena arena)
    {
        int length = Ceiling.Multiple(x.Columns + lanes - 1, lanes);
        ArraySegment<double> storage = arena.Take((long)x.Rows * length);
        var wrapped = new MatrixView(storage.Array!, storage.Offset, x.Rows, length, RowStride: length, ColumnStride: 1);
        int items = Ceiling.Divide(x.Rows, RowsPerItem);
        Workers.For(items, FlopsPerValue * x.Rows * length, (x, wrapped), static (job, item) =>
        {
            int first = item * RowsPerItem;
            int count = Math.Min(RowsPerItem, job.x.Rows - first);
            RowWrapping.Wrap(job.x.RowRange(first, count), job.wrapped.RowRange(first, count));
        });
        return wrapped;
    }

    [MethodImpl(Simd.Hot)]
    private static ArraySegment<double> PlacesOf(int length, Arena arena)
    {
        // A double has room for two.
        ArraySegment<double> storage = arena.Take(length);
        Span<int> places = MemoryMarshal.Cast<double, int>(storage.AsSpan());
        for (int i = 0; i < length; i++)
        {
            places[i] = i;
            places[length + i] = i;
        }

        return storage;
    }
}
