using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>The normal equations L·Lᵀ·w = Σ u·y of a filter with its ridge. Their solution is that of Lᵀ·w = L⁻¹·Σ u·y.</summary>
/// <param name="Window">The unknowns.</param>
/// <param name="Lower">L. What lies above its diagonal means nothing.</param>
/// <param name="Cross">Σ u·yᵀ</param>
/// <param name="IsRaised">Whether it took a larger ridge than was asked for.</param>
internal readonly record struct RidgeSystem(LagShape Window, MatrixView Lower, MatrixView Cross, bool IsRaised)
{
    /// <summary>
    /// The weights of every target for each number of past rows in turn, with zeros beyond. A shorter window's factor is
    /// the start of a longer one's, so they cost little more than one does.
    /// </summary>
    public MatrixView SolveEach(int[] pasts, Arena arena)
    {
        int targets = Window.Outputs;
        MatrixView halfway = Halfway(arena);
        MatrixView solved = arena.Zeros(pasts.Length * targets, Window.Size, complex: false);
        for (int i = 0; i < pasts.Length; i++)
        {
            int size = Window.WithLags(pasts[i], Window.Future).Size;
            halfway.ColumnRange(0, size).CopyTo(solved.Block(i * targets, 0, targets, size));
        }

        Triangular.DivideByLower(solved, Lower);
        return arena.Copy(solved.Transposed);
    }

    /// <summary>The weights of every target.</summary>
    public MatrixView Solve()
    {
        using Arena arena = Arena.Borrow();
        return PlainMatrix.CopyOf(SolveEach([Window.Past], arena));
    }

    /// <summary>The square system for some targets, with each input's weights multiplied by its unit.</summary>
    public (Tensor3 A, Tensor3 B) ToTensors(int[] targets, double[] units)
    {
        using Arena arena = Arena.Borrow();
        MatrixView halfway = Halfway(arena);
        MatrixView lower = Lower;
        int size = Window.Size;
        Tensor3 a = Tensor3.Create(size, size, 1, (i, j, _) => j < i ? 0 : lower.Real(j, i) / units[j % units.Length]);
        Tensor3 b = Tensor3.Create(size, targets.Length, 1, (i, k, _) => halfway.Real(targets[k], i));
        return (a, b);
    }

    // (L⁻¹·Σ u·yᵀ)ᵀ
    private MatrixView Halfway(Arena arena)
    {
        MatrixView halfway = arena.Copy(Cross.Transposed);
        Triangular.DivideByUpper(halfway, Lower.Transposed);
        return halfway;
    }
}
