using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Algebra;

/// <summary>Aᵀ: each tube moves across the diagonal, and its entries are mirrored as the tensor's transform requires.</summary>
internal static class Transposition
{
    // The transpose is walked in bands of this many rows, so that even short tubes use whole cache lines.
    private const int BandRows = 16;

    public static Tensor3 Of(Tensor3 tensor)
    {
        Tensor3 transpose = Tensor3.Uninitialized(tensor.Columns, tensor.Rows, tensor.Depth, tensor.Transform);
        int[] mirror = tensor.Transform.Mirror(tensor.Depth);
        double flops = Spectrum.PassFlopsPerEntry * tensor.Values.Length;
        Workers.For(Ceiling.Divide(transpose.Rows, BandRows), flops, (tensor, transpose, mirror), static (job, band) =>
            FillBand(job.tensor, job.transpose, job.mirror, band * BandRows)
        );
        return transpose;
    }

    /// <summary>Whether one tensor is the other's transpose. Unrelated ones differ at once, so it costs them nothing.</summary>
    public static bool Relates(Tensor3 transpose, Tensor3 tensor)
    {
        if (transpose.Rows != tensor.Columns || transpose.Columns != tensor.Rows || transpose.Values[0] != tensor.Values[0])
        {
            return false;
        }

        int[] mirror = tensor.Transform.Mirror(tensor.Depth);
        double flops = Spectrum.PassFlopsPerEntry * tensor.Values.Length;
        bool differs = false;
        Workers.For(Ceiling.Divide(transpose.Rows, BandRows), flops, 0, (_, band) =>
        {
            if (!differs && !BandMatches(tensor, transpose, mirror, band * BandRows))
            {
                differs = true;
            }
        });
        return !differs;
    }

    [MethodImpl(Simd.Hot)]
    private static bool BandMatches(Tensor3 tensor, Tensor3 transpose, int[] mirror, int firstRow)
    {
        int rowEnd = Math.Min(firstRow + BandRows, transpose.Rows);
        for (int j = 0; j < transpose.Columns; j++)
        {
            for (int i = firstRow; i < rowEnd; i++)
            {
                ReadOnlySpan<double> tube = Tube(tensor, j, i);
                ReadOnlySpan<double> mirrored = Tube(transpose, i, j);
                for (int k = 0; k < mirror.Length; k++)
                {
                    if (mirrored[mirror[k]] != tube[k])
                    {
                        return false;
                    }
                }
            }
        }

        return true;
    }

    [MethodImpl(Simd.Hot)]
    private static void FillBand(Tensor3 tensor, Tensor3 transpose, int[] mirror, int firstRow)
    {
        int rowEnd = Math.Min(firstRow + BandRows, transpose.Rows);
        for (int j = 0; j < transpose.Columns; j++)
        {
            for (int i = firstRow; i < rowEnd; i++)
            {
                ReadOnlySpan<double> tube = Tube(tensor, j, i);
                Span<double> mirrored = Tube(transpose, i, j);
                for (int k = 0; k < mirror.Length; k++)
                {
                    mirrored[mirror[k]] = tube[k];
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Span<double> Tube(Tensor3 tensor, int i, int j) =>
        tensor.Values.AsSpan(((i * tensor.Columns) + j) * tensor.Depth, tensor.Depth);
}
