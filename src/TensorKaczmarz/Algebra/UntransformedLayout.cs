using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Algebra;

/// <summary>
/// The form that sparse products work on: one real matrix with a row for each horizontal slice.
/// A tensor's row is [lateral slice, depth], and a working row is [depth, lateral slice].
/// </summary>
internal static class UntransformedLayout
{
    // The rows that a thread takes at a time: more cost less to hand out, and fewer share out more evenly.
    private const int RowsPerItem = 256;

    private static readonly TubePlan NoTransform = TubeTransform.Fourier.Plan(1);

    /// <summary>An uninitialised working form for a tensor of this shape.</summary>
    public static Spectrum Allocate(int rows, int lateralSlices, int depth, Arena arena) =>
        new(NoTransform, rows, checked(lateralSlices * depth), Layout.RowMajor, arena);

    public static void Import(Tensor3 tensor, Spectrum working) => Exchange(tensor, working[0], toTensor: false);

    public static void Export(Spectrum working, Tensor3 tensor) => Exchange(tensor, working[0], toTensor: true);

    private static void Exchange(Tensor3 tensor, MatrixView working, bool toTensor)
    {
        int items = ((tensor.Rows - 1) / RowsPerItem) + 1;
        double flops = Spectrum.PassFlopsPerEntry * tensor.Values.Length;
        Workers.For(items, flops, 0, (_, item) =>
        {
            int first = item * RowsPerItem;
            int end = Math.Min(first + RowsPerItem, tensor.Rows);
            ExchangeRows(tensor, working, toTensor, first, end);
        });
    }

    [MethodImpl(Simd.Hot)]
    private static void ExchangeRows(Tensor3 tensor, in MatrixView working, bool toTensor, int first, int end)
    {
        int columns = tensor.Columns;
        int depth = tensor.Depth;
        for (int row = first; row < end; row++)
        {
            var inTensor = new MatrixView(tensor.Values, row * columns * depth, depth, columns, 1, depth);
            var inWorking = new MatrixView(working.Data, working.IndexOf(row, 0), depth, columns, columns, 1);
            if (toTensor)
            {
                inWorking.CopyTo(inTensor);
            }
            else
            {
                inTensor.CopyTo(inWorking);
            }
        }
    }
}
