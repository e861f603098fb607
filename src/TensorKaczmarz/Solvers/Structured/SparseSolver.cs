using TensorKaczmarz.Algebra;
using TensorKaczmarz.Operators;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz;

/// <summary>
/// Finds an X with few non-zero tubes, by extended Bregman–Kaczmarz, even from fewer horizontal slices than X has.
/// It keeps the tubes that stand above the noise, which is <see cref="SolveOptions.Noise"/> or else measured, and fits those
/// by least squares. The units of A's columns do not matter.
/// </summary>
public sealed record SparseSolver : IterativeSolver
{
    /// <inheritdoc/>
    public override string Name => "sparse";

    internal override bool NeedsSlices => true;

    internal override bool SeeksStructure => true;

    internal override IProcess Start(Problem problem, WorkingOperator a, Spectrum b, Spectrum x)
    {
        var system = new StructuredSystem(problem);
        return new BregmanSearch(a, b, x, system, new FewTubes(system));
    }

    private protected override void Check(Problem problem) => SystemChecks.RequirePlain(problem, Name);

    private protected override Problem Prepare(Problem problem) =>
        problem.Restated(problem.GivenB, Ridge.None, unitColumns: true);
}
