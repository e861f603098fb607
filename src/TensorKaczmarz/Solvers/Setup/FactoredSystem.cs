using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Solvers;

/// <summary>A factored once, to solve for any B of one shape. It is safe to call from several threads.</summary>
internal sealed class FactoredSystem
{
    private readonly ScaledSystem system;
    private readonly Spectrum a;
    private readonly SliceInverse[] inverses;

    // The rows that a ridge has added below A. Each B needs as many rows of zeros.
    private readonly int ridgeRows;

    public FactoredSystem(ScaledSystem system, OperatorBuilder builder)
    {
        this.system = system;
        Tensor3 damped = builder.ForFactoring("direct").A;
        ridgeRows = damped.Rows - system.B.Rows;

        // The factors live as long as this object does, so their arena is left to the garbage collector.
        var arena = new Arena();
        a = Spectrum.Of(damped, Layout.RowMajor, arena);
        SliceFactoring factoring = builder.Factoring(a, arena);
        inverses = factoring.InvertAll();
        Notes = [.. factoring.Notes()];
    }

    /// <summary>What factoring showed of A's rank.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>The X for this B, both in the caller's form.</summary>
    public Tensor3 Solve(Tensor3 givenB)
    {
        var scale = Scale.Of(givenB, "B");
        Tensor3 like = system.B;
        Tensor3 b = scale.Apply(givenB).Reshaped(like.Rows, like.Columns, like.Depth, like.Transform);
        if (ridgeRows > 0)
        {
            b = b.Above(Tensor3.Zeros(ridgeRows, b.Columns, b.Depth, b.Transform));
        }

        Tensor3 x = SliceSolver.Apply(a, b, (f, _) => inverses[f]);
        return system.ToGivenX(x, scale);
    }
}
