namespace TensorKaczmarz.Restoration;

/// <summary>
/// Builds a recipe step by step. Rival settings each take a step from the same guess, and the one that best predicts the hidden
/// entries is kept. The settings here and in the steps were tried on scikit-image's photos, an MRI, and generated videos, cubes
/// and counts.
/// </summary>
internal sealed class RecipeSearch
{
    // A step must lower the mean squared error by this share to be kept, and by that one to be repeated.
    private const double LeastGain = 0.002;
    private const double LeastGainToRepeat = 0.012;

    private const int CurvatureIterations = 40;
    private const int MostTubalSteps = 10;
    private const int MostPatchSteps = 8;

    // The variance added to a group's covariance, as a share of the guess's squared error.
    private const double PatchFloor = 0.1;

    // Races draw few patches, and the steps after them more.
    private const double FullCover = 32;

    // About so many steps are tried in all. It only paces the progress.
    private const double UsualTrials = 35;

    private readonly HeldBackEntries hidden;
    private readonly AxisTraits[] traits;
    private readonly Action<double> report;
    private double[] previous;
    private double loss;
    private double lastGain;
    private int trials;

    private RecipeSearch(double[] values, HeldBackEntries hidden, AxisTraits[] traits, Action<double> report)
    {
        this.hidden = hidden;
        this.traits = traits;
        this.report = report;
        Guess = [.. values];
        FirstGuess.Fill(Guess, hidden.Grid, traits);
        previous = Guess;
        loss = hidden.Loss(Guess);
    }

    public FillRecipe Recipe { get; } = new();

    /// <summary>What the recipe gives without the hidden entries.</summary>
    public double[] Guess { get; private set; }

    /// <param name="region">The entries to try on.</param>
    /// <param name="traits">Of each axis.</param>
    /// <param name="isQuick">Whether to leave out the patches, which take most of the time.</param>
    /// <param name="report">Told roughly the share that is done.</param>
    public static RecipeSearch Run(TrialRegion region, AxisTraits[] traits, bool isQuick, Action<double> report)
    {
        var search = new RecipeSearch(region.Values, region.Hidden, traits, report);
        search.Race([new SmoothFill([.. traits.Select(axis => axis.Roughness)], OfCurvature: true, CurvatureIterations)]);
        TubalFill tubal = search.LowerTubalRank();
        if (isQuick)
        {
            return search;
        }

        search.LowerPatchRank();

        // The two kinds of step err differently, so a mixture is often better than either.
        search.Race([tubal]);
        return search;
    }

    private TubalFill LowerTubalRank()
    {
        int rank = hidden.Grid.Rank;
        IEnumerable<TubalFill> orientations =
            from column in Enumerable.Range(1, rank - 1)
            from row in Enumerable.Range(0, column)
            select new TubalFill(row, column);

        TubalFill best = Race(orientations);
        if (rank > 2)
        {
            best = Race(Enum.GetValues<TubalBasis>().Select(basis => best with { Basis = basis }));
        }

        best = Race([best, best with { OfGradients = false }, best with { Softness = best.Softness / 5 }]);
        Repeat(() => best, MostTubalSteps);
        return best;
    }

    private void LowerPatchRank()
    {
        PatchFill Next(PatchFill step) => step with { Seed = trials, Floor = PatchFloor * hidden.LeastSquaredError(Guess) };

        int[] lengths = hidden.Grid.Lengths;
        PatchFill best = Race(PatchSides.Candidates(lengths, traits).Select(sides => Next(new PatchFill(sides, 0))));
        best = Next(best);
        best = Race([best with { GroupSize = best.GroupSize / 2 }, best, best with { GroupSize = 3 * best.GroupSize }]);
        Repeat(() => Next(best with { Cover = FullCover }), MostPatchSteps);
    }

    private void Repeat(Func<IFillStep> next, int most)
    {
        for (int step = 0; step < most; step++)
        {
            Race([next()]);
            if (lastGain < LeastGainToRepeat)
            {
                return;
            }
        }
    }

    private T Race<T>(IEnumerable<T> rivals)
        where T : IFillStep
    {
        (T Step, StepWeights Weights, double[] Guess, double Loss) best = rivals.Select(Try).MinBy(trial => trial.Loss);
        lastGain = loss - best.Loss;
        if (lastGain >= LeastGain)
        {
            Recipe.Add(best.Step, best.Weights);
            previous = Guess;
            Guess = best.Guess;
            loss = best.Loss;
        }

        return best.Step;
    }

    private (T Step, StepWeights Weights, double[] Guess, double Loss) Try<T>(T step)
        where T : IFillStep
    {
        double[] next = step.Improve(Guess, hidden.Grid);
        StepWeights weights = hidden.Weigh(previous, Guess, next);
        weights.Apply(previous, Guess, next, hidden.InHole);
        trials++;
        report(Math.Min(1, trials / UsualTrials));
        return (step, weights, next, hidden.Loss(next));
    }
}
