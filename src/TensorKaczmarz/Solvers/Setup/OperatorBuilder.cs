using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// Builds what a method runs on: the plain least-squares system [A; √λ·I]∗X ≈ [B; 0], whose solution is the ridge solution.
/// </summary>
/// <param name="system">A and B.</param>
/// <param name="ridge">λ.</param>
/// <param name="smallDenseEntries">A sparse A whose dense form has at most this many entries takes the dense kernels.</param>
internal sealed class OperatorBuilder(ScaledSystem system, RidgeChoice ridge, int smallDenseEntries)
{
    /// <summary>A bound on the entries of the working A, with √λ·I.</summary>
    public double LargestEntry
    {
        get
        {
            double largestOfIdentity = system.B.Transform.IsFourier ? 1 : Math.Sqrt(system.B.Depth);
            return Math.Max(system.AScale.Largest, ridge.Damping * largestOfIdentity);
        }
    }

    /// <summary>
    /// A and B for a direct solve. A wide system stays wide, as [A, √λ·I]∗[X; S] = B,
    /// whose minimum-norm solution starts with the same X.
    /// </summary>
    public (Tensor3 A, Tensor3 B) ForFactoring(string method)
    {
        Tensor3 a = system.DenseA(method, Tensor3.StaySparse);
        if (ridge.Damping != 0 && a.Rows < a.Columns)
        {
            return (a.Beside(DampedIdentity(a.Rows, a)), system.B);
        }

        return (WithRidgeRows(a), PaddedB());
    }

    /// <summary>How to invert the slices of the A that <see cref="ForFactoring"/> gave.</summary>
    public SliceFactoring Factoring(Spectrum a, Arena arena) =>
        new(a, a.Cutoff(LargestEntry), MatrixInverse.FullAccuracy, arena) { HasRidge = ridge.Damping != 0 };

    /// <summary>A and B for an iterative solver.</summary>
    public (WorkingOperator A, Spectrum B) ForIterating(string method, Arena arena)
    {
        WorkingOperator a = system.SourceA switch
        {
            Tensor3 => FromDense(method, arena),
            SparseTensor3 sparse => FromSparse(sparse, arena),
            _ => new MatrixFreeOperator(system.GivenA, -system.AScale.Exponent, ridge.Damping, arena),
        };
        a.HasRidge = ridge.Damping != 0;
        Spectrum b = a.Import(PaddedB());
        return (a, b);
    }

    private DenseOperator FromDense(string method, Arena arena)
    {
        // A ridge from the data needs the dense A too, and comes first, so that its advice is given if that does not fit.
        double largestEntry = LargestEntry;
        Tensor3 a = system.DenseA(method, Tensor3.StaySparse);
        return new DenseOperator(WithRidgeRows(a), largestEntry, arena);
    }

    private WorkingOperator FromSparse(SparseTensor3 a, Arena arena)
    {
        SparseRows rows = a.Storage.ScaledAndDamped(-system.AScale.Exponent, ridge.Damping);
        double ridgeEntries = ridge.Damping == 0 ? 0 : (double)a.Columns * a.Columns * a.Depth;
        if (system.DenseEntries + ridgeEntries <= smallDenseEntries)
        {
            return DenseOperator.Of(rows, LargestEntry, arena);
        }

        return new SparseOperator(rows, arena);
    }

    // [A; √λ·I]
    private Tensor3 WithRidgeRows(Tensor3 a) => ridge.Damping == 0 ? a : a.Above(DampedIdentity(a.Columns, a));

    // [B; 0]
    private Tensor3 PaddedB()
    {
        Tensor3 b = system.B;
        if (ridge.Damping == 0)
        {
            return b;
        }

        return b.Above(Tensor3.Zeros(system.GivenA.Columns, b.Columns, b.Depth, b.Transform));
    }

    // √λ·I
    private Tensor3 DampedIdentity(int size, Tensor3 like) => ridge.Damping * Tensor3.Identity(size, like.Depth, like.Transform);
}
