using TensorKaczmarz.Algebra;
using TensorKaczmarz.Operators;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz;

/// <summary>
/// An extended Kaczmarz method. From X = 0 and Z = B, each iteration moves Z towards Aᵀ∗Z = 0 with a block of lateral slices,
/// and X towards A∗X = B − Z with a block of horizontal slices.
/// To try a block rule of your own, override <see cref="RunIteration(KaczmarzState)"/>.
/// </summary>
public abstract record KaczmarzSolver : IterativeSolver
{
    /// <summary>The seed of the method's random choices, if it makes any. The same seed gives the same run.</summary>
    public int Seed { get; init; }

    /// <inheritdoc/>
    public override string Name => GetType().Name.ToLowerInvariant();

    internal sealed override IProcess Start(Problem problem, WorkingOperator a, Spectrum b, Spectrum x)
    {
        ExtendedIterates iterates = ((ISliced)a).StartKaczmarz(b, x);
        var state = new KaczmarzState(a, iterates, Seed, RunIteration);
        SetUp(state);
        return state;
    }

    private protected sealed override void Check(Problem problem)
    {
        base.Check(problem);
        SystemChecks.RequireEntries(problem.GivenA, Name);
    }

    /// <summary>Sets up whatever the rule keeps between its iterations.</summary>
    private protected virtual void SetUp(KaczmarzState state) { }

    /// <summary>One iteration: pick a block of columns and step, then a block of rows and step.</summary>
    protected abstract void RunIteration(KaczmarzState state);
}
