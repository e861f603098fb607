using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Algebra;

/// <summary>Solves with one transformed slice M: as M†, or as D·(M·D)† for a column scaling D.</summary>
internal readonly struct SliceInverse(MatrixInverse inverse, double[]? scaling = null)
{
    public int Rank => inverse.Rank;

    /// <summary>Adds the least-squares solution for this right-hand side to a column-major X.</summary>
    public void AddProduct(in MatrixView right, in MatrixView x)
    {
        if (scaling is null)
        {
            inverse.AddProduct(right, x);
            return;
        }

        using Arena arena = Arena.Borrow();
        MatrixView solution = arena.Zeros(x.Rows, x.Columns, x.IsComplex);
        inverse.AddProduct(right, solution);
        solution.ScaleRows(scaling);
        if (!solution.IsFinite())
        {
            throw new OverflowException("The solution is too large for double precision.");
        }

        x.Add(solution);
    }
}
