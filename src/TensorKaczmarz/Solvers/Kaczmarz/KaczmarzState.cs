using System.Globalization;
using TensorKaczmarz.Algebra;
using TensorKaczmarz.Operators;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz;

/// <summary>What a block rule sees of a run, and how it moves it. It is valid only inside <c>RunIteration</c>.</summary>
public sealed class KaczmarzState : IProcess
{
    private readonly ExtendedIterates iterates;
    private readonly Action<KaczmarzState> rule;
    private int stalls,
        firstWidened;
    private double? eta;

    internal KaczmarzState(ExtendedIterates iterates, int seed, Action<KaczmarzState> rule)
    {
        (this.iterates, this.rule) = (iterates, rule);
        Random = new Random(seed);
        (Columns, Rows) = (new SliceSet(iterates.Columns, Random), new SliceSet(iterates.Rows, Random));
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

    IReadOnlyList<string> IProcess.Notes =>
        [
            .. new[]
            {
                firstWidened == 0
                    ? null
                    : string.Create(
                        CultureInfo.InvariantCulture,
                        $"Progress stalled, so from iteration {firstWidened} on η was lowered, in the end to {eta:G2}."
                    ),
                InexactSteps == 0
                    ? null
                    : $"{InexactSteps} blocks were too large to factor, and were projected by an inner CGLS iteration.",
            }.OfType<string>(),
        ];

    private int InexactSteps => iterates.Columns.InexactSteps + iterates.Rows.InexactSteps;

    bool IProcess.Step(int stalls)
    {
        this.stalls = stalls;
        Columns.ForgetBlock();
        Rows.ForgetBlock();
        int inexactBefore = InexactSteps;
        rule(this);
        Index++;
        return Columns.ProjectedAll && Rows.ProjectedAll && InexactSteps == inexactBefore;
    }

    /// <summary>
    /// This iteration's η. Wider blocks cost more, but bad scaling cannot hold them up, so a first stall divides η by 8.
    /// A second takes it to its limit of 0: a slice that was just projected scores 0, so nothing less gives the whole system.
    /// </summary>
    internal double EtaFor(Tgdbek solver)
    {
        bool widen = solver.WidenOnStall && stalls > 0;
        firstWidened = widen && firstWidened == 0 ? Index + 1 : firstWidened;
        double chosen = solver.AdaptEta ? AdaptiveEta.Choose(Columns, Rows, projects: true, Index) : solver.Eta;
        return (
            eta =
                !widen ? chosen
                : stalls == 1 ? chosen / 8
                : 0
        ).Value;
    }

    internal double EtaFor(Averaged solver) =>
        (eta = solver.AdaptEta ? AdaptiveEta.Choose(Columns, Rows, projects: false, Index) : solver.Eta).Value;
}
