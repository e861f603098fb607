using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Fits autoregressions with some known cells hidden, and measures how well those come back.</summary>
internal sealed class HiddenTrial
{
    // A short table has few cells to hide, so it is tried several times with other ones.
    private const int FewestTriedRows = 1000;
    private const int MostFolds = 8;

    // An error below this share of linear interpolation's counts as none, lest exact copies outweigh all other channels.
    private const double NegligibleShare = 1e-4;

    private readonly Excerpt[] truth;
    private readonly Excerpt[][] masked;
    private readonly ImputationChain[] chains;
    private readonly Autoregression[] models;
    private LagTerm[][] terms = [];

    public HiddenTrial(Excerpt[] truth, GapShapes shapes)
    {
        this.truth = truth;
        int folds = Math.Clamp(FewestTriedRows / truth.Sum(stretch => stretch.Rows), 1, MostFolds);
        masked = [.. Enumerable.Range(0, folds).Select(fold => shapes.Hide(truth, fold))];
        Excerpt[][] lines = [.. masked.Select(fold => Array.ConvertAll(fold, StraightLines.Through))];
        LineErrors = ErrorsOf(lines);
        bool[] improved = [.. masked.Zip(lines, HeadStart.TryImprove)];
        HasHeadStart = improved.Contains(true);
        chains = [.. masked.Zip(lines, (known, guesses) => new ImputationChain(known, guesses))];
        models = new Autoregression[folds];
    }

    /// <summary>Each channel's mean squared error by linear interpolation. It is NaN if none of its cells was hidden.</summary>
    public double[] LineErrors { get; }

    /// <summary>Whether the first guesses already hold a relation between channels, which a large ridge would wash out.</summary>
    public bool HasHeadStart { get; }

    /// <summary>About how many gaps were made in a channel, over all folds.</summary>
    public int GapsMade(int channel)
    {
        int GapsIn(Excerpt[] stretches) => stretches.Sum(stretch => Series.Gaps(stretch.Channel(channel)).Count);
        return Math.Max(1, masked.Sum(GapsIn) - (masked.Length * GapsIn(truth)));
    }

    public void ChooseTerms() => terms = Array.ConvertAll(chains, chain => chain.ChooseTerms());

    /// <summary>One round of fitting and drawing.</summary>
    public TrialOutcome Step(double ridge)
    {
        var means = new Excerpt[chains.Length][];
        for (int fold = 0; fold < chains.Length; fold++)
        {
            models[fold] = chains[fold].AddTo(new TermMoments(terms[fold], truth[0].Channels)).Solve(ridge);
            means[fold] = chains[fold].Redraw(models[fold]);
        }

        double[] errors = ErrorsOf(means);
        return new TrialOutcome(ridge, [.. models], chains[0].Completed, errors, ScoreOf(errors));
    }

    /// <summary>How an outcome's models do without their longer orders.</summary>
    public TrialOutcome Shortened(TrialOutcome outcome, int reach)
    {
        Autoregression[] shorter = Array.ConvertAll(outcome.Models, model => model.UpTo(reach));
        double[] errors = ErrorsOf([.. masked.Zip(shorter, (fold, model) => Array.ConvertAll(fold, x => Mean(model, x)))]);
        return new TrialOutcome(outcome.Ridge, shorter, outcome.Completed, errors, ScoreOf(errors)) { MostReach = reach };
    }

    private static Excerpt Mean(Autoregression model, Excerpt known)
    {
        using Arena arena = Arena.Borrow();
        return new GapSystem(model, known, double.PositiveInfinity, arena).Mean();
    }

    private double ScoreOf(double[] errors) =>
        errors
            .Zip(LineErrors)
            .Where(channel => channel.Second > 0)
            .Select(channel => Math.Log(channel.First + (NegligibleShare * channel.Second)))
            .DefaultIfEmpty()
            .Average();

    private double[] ErrorsOf(Excerpt[][] filled)
    {
        int channels = truth[0].Channels;
        var squares = new double[channels];
        var counts = new int[channels];
        for (int fold = 0; fold < filled.Length; fold++)
        {
            foreach ((Excerpt right, Excerpt shown, Excerpt guessed) in truth.Zip(masked[fold], filled[fold]))
            {
                foreach (int cell in GapSystem.CellsOf(shown).Where(cell => !double.IsNaN(right.Values[cell])))
                {
                    squares[cell % channels] += Math.Pow(guessed.Values[cell] - right.Values[cell], 2);
                    counts[cell % channels]++;
                }
            }
        }

        return [.. squares.Zip(counts, (sum, count) => sum / count)];
    }
}

/// <summary>How one setting did on the hidden cells.</summary>
/// <param name="Ridge">See <see cref="TermMoments.Solve"/>.</param>
/// <param name="Models">One for each fold.</param>
/// <param name="Completed">The draws of the first fold.</param>
/// <param name="Errors">Each channel's mean squared error.</param>
/// <param name="Score">The mean of their logarithms, so that no channel counts for more by its unit.</param>
internal sealed record TrialOutcome(double Ridge, Autoregression[] Models, Excerpt[] Completed, double[] Errors, double Score)
{
    public int MostReach { get; init; } = int.MaxValue;
}
