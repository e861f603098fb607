using System.Globalization;
using TensorKaczmarz.Algebra;
using TensorKaczmarz.Operators;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz;

/// <summary>What a block rule sees of a run, and how it moves it. It is valid only inside <c>RunIteration</c>.</summary>
public sealed class KaczmarzState : IProcess
{
    // What a first stall divides η by. More would widen the blocks sooner, and make each step dearer.
    private const double FirstWidening = 8;

    private readonly WorkingOperator a;
    private readonly ExtendedIterates iterates;
    private readonly Action<KaczmarzState> rule;
    private int stalls;
    private int? firstWidenedIteration;
    private double? eta;

    internal KaczmarzState(WorkingOperator a, ExtendedIterates iterates, int seed, Action<KaczmarzState> rule)
    {
        this.a = a;
        this.iterates = iterates;
        this.rule = rule;
        Random = new Random(seed);
        Columns = new SliceSet(iterates.Columns, Random);
        Rows = new SliceSet(iterates.Rows, Random);
    }

    /// <summary>The lateral slices A_j. Their residuals are A_jᵀ∗Z, and their steps move Z.</summary>
    public SliceSet Columns { get; }

    /// <summary>The horizontal slices A_i. Their residuals are B_i − Z_i − A_i∗X, and their steps move X.</summary>
    public SliceSet Rows { get; }

    /// <summary>The paper's k: the number of iterations before this one.</summary>
    public int Index { get; private set; }

    /// <summary>This run's own generator, started from the solver's seed.</summary>
    public Random Random { get; }

    Spectrum IProcess.C => iterates.C;

    ReadOnlySpan<int> IProcess.ColumnBlock => Columns.LastBlock;

    ReadOnlySpan<int> IProcess.RowBlock => Rows.LastBlock;

    double? IProcess.Eta => eta;

    IReadOnlyList<string> IProcess.Notes => [.. DescribeRun()];

    // A sparse step adds to X last, and can cost far less than a copy of X would.
    bool IProcess.MovesXAtOnce => iterates.Rows is SparseRowSide && Rows.Memory is null;

    private int InexactSteps => iterates.Columns.InexactSteps + iterates.Rows.InexactSteps;

    bool IProcess.Step(int stalls)
    {
        this.stalls = stalls;
        Columns.ForgetBlock();
        Rows.ForgetBlock();
        int inexactBefore = InexactSteps;
        RunRule();
        Index++;
        return Columns.ProjectedAll && Rows.ProjectedAll && InexactSteps == inexactBefore;
    }

    /// <summary>Lets each side keep its steps: so many of them, or all that fit.</summary>
    internal void KeepSteps(int? count)
    {
        Columns.Memory = new ColumnMemory(a, iterates, count);
        Rows.Memory = new RowMemory(a, iterates, count);
    }

    /// <summary>This iteration's η, which is lowered once the run has stalled.</summary>
    internal double EtaFor(Tgdbek solver)
    {
        double chosen = solver.AdaptEta ? AdaptiveEta.Choose(Columns, Rows, projects: true, Index) : solver.Eta;
        return Settle(chosen, solver.WidenOnStall);
    }

    internal double EtaFor(Accelerated solver) => Settle(solver.Eta, solver.WidenOnStall);

    internal double EtaFor(Averaged solver)
    {
        double chosen = solver.AdaptEta ? AdaptiveEta.Choose(Columns, Rows, projects: false, Index) : solver.Eta;
        return Settle(chosen, widenOnStall: false);
    }

    private double Settle(double chosen, bool widenOnStall)
    {
        if (widenOnStall && stalls > 0)
        {
            firstWidenedIteration ??= Index + 1;
            chosen = Widened(chosen);
        }

        eta = chosen;
        return chosen;
    }

    private void RunRule()
    {
        Columns.IsOpen = true;
        Rows.IsOpen = true;
        try
        {
            rule(this);
        }
        finally
        {
            Columns.IsOpen = false;
            Rows.IsOpen = false;
        }
    }

    // Wider blocks cost more, but bad scaling cannot hold them up. A second stall takes η to its limit of 0:
    // a slice that was just projected scores 0, so nothing less gives the whole system.
    private double Widened(double chosen) => stalls == 1 ? chosen / FirstWidening : 0;

    private IEnumerable<string> DescribeRun()
    {
        if (firstWidenedIteration is int first)
        {
            yield return string.Create(
                CultureInfo.InvariantCulture,
                $"Progress stalled, so from iteration {first} on η was lowered, in the end to {eta:G2}."
            );
        }

        if (InexactSteps > 0)
        {
            yield return $"{InexactSteps} blocks were too large to factor, and were projected by an inner CGLS iteration.";
        }
    }
}
