using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Algebra;

/// <summary>Aᵀ: each tube moves across the diagonal, and its entries are mirrored as the tensor's transform requires.</summary>
internal static class Transposition
{
    // Tubes move in squares of this side, so that even short ones use whole cache lines on both ends.
    private const int Side = 16;

    public static Tensor3 Of(Tensor3 tensor)
    {
        Tensor3 transpose = Tensor3.Uninitialized(tensor.Columns, tensor.Rows, tensor.Depth, tensor.Transform);
        int[] mirror = tensor.Transform.Mirror(tensor.Depth);
        double flops = Spectrum.PassFlopsPerEntry * tensor.Values.Length;
        Workers.For(Ceiling.Divide(transpose.Rows, Side), flops, (tensor, transpose, mirror), static (job, band) =>
            FillBand(job.tensor, job.transpose, job.mirror, band * Side)
        );
        return transpose;
    }

    [MethodImpl(Simd.Hot)]
    private static void FillBand(Tensor3 tensor, Tensor3 transpose, int[] mirror, int firstRow)
    {
        int depth = mirror.Length;
        int rowEnd = Math.Min(firstRow + Side, transpose.Rows);
        for (int firstColumn = 0; firstColumn < transpose.Columns; firstColumn += Side)
        {
            int columnEnd = Math.Min(firstColumn + Side, transpose.Columns);
            for (int j = firstColumn; j < columnEnd; j++)
            {
                for (int i = firstRow; i < rowEnd; i++)
                {
                    ReadOnlySpan<double> from = tensor.Values.AsSpan(((j * tensor.Columns) + i) * depth, depth);
                    Span<double> to = transpose.Values.AsSpan(((i * transpose.Columns) + j) * depth, depth);
                    for (int k = 0; k < mirror.Length; k++)
                    {
                        to[mirror[k]] = from[k];
                    }
                }
            }
        }
    }
}
