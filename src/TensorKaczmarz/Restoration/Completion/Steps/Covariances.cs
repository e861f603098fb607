using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>C = S·Sᴴ/n + floor·I for the n columns of S. In a complex S, the real and imaginary parts each count as n.</summary>
internal static class Covariances
{
    // The floor is at least this share of the trace, so that round-off cannot make C singular.
    private const double LeastFloor = 1e-13;

    private static readonly RankCutoff NoCutoff = new(0, () => 0);

    /// <summary>C, with both its triangles.</summary>
    public static MatrixView Of(in MatrixView samples, double floor, Arena arena)
    {
        MatrixView covariance = Lower(samples, floor, arena);
        for (int j = 1; j < covariance.Columns; j++)
        {
            covariance.Block(j, 0, 1, j).Adjoint.CopyTo(covariance.Block(0, j, j, 1));
        }

        return covariance;
    }

    /// <summary>C⁻¹</summary>
    public static MatrixView Inverse(in MatrixView samples, double floor, Arena arena)
    {
        using Arena scratch = Arena.Borrow();
        if (!Cholesky.TryFactor(Lower(samples, floor, scratch), NoCutoff, double.MaxValue, out Cholesky factor))
        {
            throw new ArithmeticException("A covariance of the data is not positive definite.");
        }

        MatrixView identity = scratch.Identity(samples.Rows, samples.Rows, samples.IsComplex);
        return arena.Copy(factor.Solve(identity, scratch).Adjoint);
    }

    private static MatrixView Lower(in MatrixView samples, double floor, Arena arena)
    {
        double count = samples.IsComplex ? 2 * samples.Columns : samples.Columns;
        MatrixView lower = Cholesky.Allocate(samples.Rows, samples.IsComplex, arena);
        lower.Clear();
        Gemm.LowerGram(samples, lower);
        lower.Scale(1 / count);

        double trace = 0;
        for (int j = 0; j < lower.Rows; j++)
        {
            trace += lower.Real(j, j);
        }

        for (int j = 0; j < lower.Rows; j++)
        {
            lower.Real(j, j) += Math.Max(floor, LeastFloor * trace);
        }

        return lower;
    }
}
