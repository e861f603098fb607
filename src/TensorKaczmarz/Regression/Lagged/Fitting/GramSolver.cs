using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>Solves small normal equations whose matrix may be singular, whatever the unit of each unknown.</summary>
internal static class GramSolver
{
    private const double LoadingGrowth = 100;

    /// <summary>(G + loading·diag(G))⁻¹·right, with more loading if G needs it. A zero on the diagonal counts as 1.</summary>
    /// <exception cref="OverflowException">G is not finite.</exception>
    public static MatrixView Solve(in MatrixView gram, in MatrixView right, double loading)
    {
        using var arena = new Arena();
        MatrixView loaded = Cholesky.Allocate(gram.Rows, complex: false, arena);
        for (; double.IsFinite(loading); loading *= LoadingGrowth)
        {
            gram.CopyTo(loaded);
            for (int i = 0; i < gram.Rows; i++)
            {
                double diagonal = gram.Real(i, i);
                loaded.Real(i, i) = diagonal > 0 ? diagonal * (1 + loading) : 1;
            }

            if (Cholesky.TryFactor(loaded, RankCutoff.None, double.MaxValue, out Cholesky factor))
            {
                return PlainMatrix.CopyOf(factor.Solve(right, arena));
            }
        }

        throw new OverflowException("The data is too large to sum in double precision.");
    }
}
