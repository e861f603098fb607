using TensorKaczmarz.Algebra;
using TensorKaczmarz.Operators;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz;

/// <summary>
/// Finds an X of low tubal rank, by extended Bregman–Kaczmarz. It keeps the singular values that stand above the noise,
/// which is <see cref="SolveOptions.Noise"/> or else measured, and is taken to be alike in all right-hand sides.
/// That removes noise. It cannot make up for missing slices: no X reaches into the null space of A.
/// </summary>
public sealed record LowRankSolver : IterativeSolver
{
    /// <inheritdoc/>
    public override string Name => "lowrank";

    internal override bool NeedsSlices => true;

    internal override bool SeeksStructure => true;

    internal override IProcess Start(Problem problem, WorkingOperator a, Spectrum b, Spectrum x)
    {
        var system = new StructuredSystem(problem);
        return new BregmanSearch(a, b, x, system, new LowTubalRank(system));
    }

    private protected override void Check(Problem problem) => SystemChecks.RequirePlain(problem, Name);
}
