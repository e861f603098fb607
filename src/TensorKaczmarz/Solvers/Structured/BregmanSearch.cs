using System.Globalization;
using TensorKaczmarz.Algebra;
using TensorKaczmarz.Operators;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// Extended Bregman–Kaczmarz (Schöpfer, Lorenz, Tondji and Winkler), with Nesterov's momentum. The row steps add up in a dual
/// iterate, and X is its shrunk form, so only the parts that B keeps asking for become non-zero. Shrinkage biases them, so now
/// and then they are refitted by least squares. A better fit starts a new round on what it has left, with a weight to match.
/// </summary>
internal sealed class BregmanSearch : ISearch
{
    // λ over the largest part of a round's first step. A larger one picks more carefully, and takes longer.
    private const double QuickWeight = 2;
    private const double CarefulWeight = 12;

    // A round refits after this many iterations, and then after twice as many each time.
    private const int FirstRefit = 8;
    private const int LongestRound = 512;

    // A round gives up once its steps have shrunk to this share with no better fit: soon if the best X explains B well,
    // and late if not, since a hard X shows its structure only near the end.
    private const double SpentIfExplained = 0.1;
    private const double SpentOtherwise = 1e-3;
    private const double WellExplained = 0.1;

    // X is in doubt if it leaves this share of B with nothing known of the noise, or this many times the noise that was given.
    private const double DoubtfulShare = 1.0 / 3;
    private const double DoubtfulNoise = 2;

    private readonly WorkingOperator a;
    private readonly ExtendedIterates iterates;
    private readonly IProcess loop;
    private readonly StructuredSystem system;
    private readonly IStructure structure;
    private readonly Spectrum rowStep;
    private readonly Tensor3 workingShape;
    private Round? round;
    private bool isCareful;
    private bool isZSettled;
    private bool hasEnded;

    public BregmanSearch(WorkingOperator a, Spectrum b, Spectrum x, StructuredSystem system, IStructure structure)
    {
        this.a = a;
        this.system = system;
        this.structure = structure;
        x.Clear();
        workingShape = a.Export(x);
        iterates = ((ISliced)a).StartKaczmarz(b, x);
        rowStep = a.Zeros(a.Columns, x);
        iterates.Rows.LastStep = rowStep;
        loop = new KaczmarzState(a, iterates, seed: 0, RunIteration);
        hasEnded = ExplainsAllBut(0);
    }

    public Spectrum C => iterates.C;

    public ReadOnlySpan<int> ColumnBlock => loop.ColumnBlock;

    public ReadOnlySpan<int> RowBlock => loop.RowBlock;

    public StopReason? Verdict
    {
        get
        {
            if (!hasEnded)
            {
                return null;
            }

            if (IsInDoubt)
            {
                return StopReason.Ambiguous;
            }

            return ExplainsAllBut(StructuredSystem.RoundOff) ? StopReason.ToleranceReached : StopReason.NoiseLevelReached;
        }
    }

    public IReadOnlyList<string> Notes => hasEnded ? [.. Describe()] : [];

    private bool IsInDoubt
    {
        get
        {
            if (system.Noise is not { } noise)
            {
                return !ExplainsAllBut(DoubtfulShare);
            }

            double values = Math.Sqrt((double)system.B.Rows * system.B.Depth);
            double Allowed(int k) => Math.Max(DoubtfulNoise * values * noise[k], StructuredSystem.RoundOff * system.Sizes[k]);
            return system.IsNoiseGiven && structure.Residuals.Where((residual, k) => residual > Allowed(k)).Any();
        }
    }

    public bool Step(int stalls) => loop.Step(stalls);

    private void RunIteration(KaczmarzState state)
    {
        // Z ← Z − A∗A†∗Z. One exact projection is all that Z needs.
        if (!isZSettled)
        {
            state.Columns.Project(state.Columns.Draw(state.Columns.Count));
            isZSettled = iterates.Columns.InexactSteps == 0;
        }

        // S = A†∗(B − Z − A∗X)
        state.Rows.Project(state.Rows.Draw(state.Rows.Count));
        Tensor3 step = AsX(a.Export(rowStep));
        round ??= new Round(structure.Shrinkage(step, isCareful ? CarefulWeight : QuickWeight), step);

        // X* ← X* + S; X ← X_best + shrink(X*)
        Tensor3 correction = round.Advance(step);
        SetX(structure.Best + correction);
        if (round.Length >= FirstRefit && int.IsPow2(round.Length))
        {
            Refit(round, step, correction);
        }
    }

    private void Refit(Round current, Tensor3 step, Tensor3 correction)
    {
        if (structure.TryImprove(correction))
        {
            hasEnded = ExplainsAllBut(StructuredSystem.RoundOff);
            StartRound(careful: false);
            return;
        }

        double spent = ExplainsAllBut(WellExplained) && !isCareful ? SpentIfExplained : SpentOtherwise;
        if (current.Length >= LongestRound || current.HasShrunkTo(spent, step))
        {
            hasEnded = isCareful || !structure.MayHideMore;
            StartRound(careful: true);
        }
    }

    private void StartRound(bool careful)
    {
        round = null;
        isCareful = careful;
        SetX(structure.Best);
    }

    private bool ExplainsAllBut(double share) =>
        structure.Residuals.Zip(system.Sizes, (residual, size) => residual <= share * size).All(explained => explained);

    // A system whose A is a matrix is worked on with its tubes laid out as right-hand sides.
    private Tensor3 AsX(Tensor3 working) => working.Reshaped(working.Rows, system.B.Columns, system.B.Depth, system.B.Transform);

    private void SetX(Tensor3 x) =>
        a.Import(x.Reshaped(x.Rows, workingShape.Columns, workingShape.Depth, workingShape.Transform), iterates.X);

    private IEnumerable<string> Describe()
    {
        double share = structure.Residuals.Zip(system.Sizes, (residual, size) => size > 0 ? residual / size : 0).Max();
        yield return string.Create(CultureInfo.InvariantCulture, $"X {structure.Description}, and leaves {share:0.0e0} of B.");
        if (IsInDoubt)
        {
            string advice = system.IsNoiseGiven
                ? "the noise is larger than was given"
                : "the noise is that large; if so, give it";
            int slices = system.B.Rows;
            yield return $"No simple X explains B. Either X is not simple enough to tell from {slices} slices, or {advice}.";
        }
    }

    /// <summary>The dual iterate under one weight.</summary>
    private sealed class Round(Func<Tensor3, Tensor3> shrink, Tensor3 firstStep)
    {
        private readonly double[] firstSizes = StructuredSystem.SideNorms(firstStep);
        private Tensor3 dual = 0 * firstStep;
        private Tensor3 beforeMomentum = 0 * firstStep;

        public int Length { get; private set; }

        /// <summary>Adds a step to the dual iterate, and gives that shrunk.</summary>
        public Tensor3 Advance(Tensor3 step)
        {
            Length++;
            Tensor3 stepped = dual + step;
            double momentum = (Length - 1.0) / (Length + 2);
            dual = stepped + (momentum * (stepped - beforeMomentum));
            beforeMomentum = stepped;
            return shrink(dual);
        }

        public bool HasShrunkTo(double share, Tensor3 step) =>
            StructuredSystem.SideNorms(step).Zip(firstSizes, (size, first) => size <= share * first).All(shrunk => shrunk);
    }
}
