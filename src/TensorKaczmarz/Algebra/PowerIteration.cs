using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Algebra;

/// <summary>Estimates σmax from below, at the cost of a few products.</summary>
internal static class PowerIteration
{
    // The estimate only places a rank cutoff, so it need not be close.
    private const int Steps = 6;

    public static double EstimateSpectralNorm(Spectrum a)
    {
        double largest = 0;
        for (int f = 0; f < a.Count; f++)
        {
            MatrixView slice = a.Layout == Layout.ColumnMajor ? a[f] : a[f].Adjoint;

            // σmax ≤ ‖slice‖_F, so a small slice cannot raise the estimate.
            if (slice.SquaredNorm() <= largest * largest)
            {
                continue;
            }

            largest = Math.Max(largest, EstimateSpectralNorm(slice));
        }

        return largest;
    }

    // It starts from the longest column, which is within √Columns of σmax before the first step.
    private static double EstimateSpectralNorm(MatrixView slice)
    {
        using Arena arena = Arena.Borrow();
        int longest = Enumerable.Range(0, slice.Columns).MaxBy(j => slice.Column(j).SquaredNorm());
        MatrixView u = arena.Copy(slice.Column(longest));
        MatrixView v = arena.Matrix(slice.Columns, 1, slice.IsComplex);
        double largest = 0;
        for (int step = 0; step < Steps && u.SquaredNorm() > 0; step++)
        {
            // v = Mᴴ·u/‖u‖
            u.CopyTo(u, 1 / Math.Sqrt(u.SquaredNorm()));
            Gemm.Multiply(slice.Adjoint, u, v);
            largest = Math.Max(largest, Math.Sqrt(v.SquaredNorm()));

            // u = M·v
            Gemm.Multiply(slice, v, u);
        }

        return largest;
    }
}
