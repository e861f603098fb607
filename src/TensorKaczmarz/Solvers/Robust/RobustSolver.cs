using TensorKaczmarz.Algebra;
using TensorKaczmarz.Operators;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz;

/// <summary>
/// Least squares for a B in which some horizontal slices are arbitrarily wrong, by quantile block Kaczmarz (after Haddock,
/// Needell, Rebrova and Swartworth). X is the solution of the other slices, and <see cref="SolveResult.LeftOut"/> names these.
/// </summary>
public sealed record RobustSolver : IterativeSolver
{
    /// <summary>What solves the slices that are kept, with the ridge, bounds and tolerance of the options.</summary>
    public Solver Final
    {
        get;
        init
        {
            ArgumentNullException.ThrowIfNull(value);
            if (value.NeedsSlices)
            {
                throw new ArgumentException(
                    $"robust ends with a least-squares solve, and {value.Name} is not one.", nameof(Final)
                );
            }

            field = value;
        }
    } = Default;

    /// <inheritdoc/>
    public override string Name => "robust";

    internal override bool NeedsSlices => true;

    internal override IProcess Start(Problem problem, WorkingOperator a, Spectrum b, Spectrum x) =>
        new QuantileSearch(problem, new BlockFitter(problem, a, b, x), Final);

    private protected override void Check(Problem problem)
    {
        SystemChecks.RequireEntries(problem.GivenA, Name);
        if (Final is not (AutoSolver or BoundedSolver))
        {
            SystemChecks.RefuseBounds(problem.Options, Final.Name);
        }
    }

    // A ridge from the data would be chosen by the wrong slices too, so only the final solve has one.
    private protected override Problem Prepare(Problem problem)
    {
        Ridge ridge = problem.Options.Ridge.Rule == RidgeRule.Given ? problem.Options.Ridge : Ridge.None;
        return problem.Restated(WildValues.Capped(problem.GivenB), ridge, unitColumns: false);
    }
}
