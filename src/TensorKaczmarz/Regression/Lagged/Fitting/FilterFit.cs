using System.Diagnostics;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>How one target was fitted. The error is a root mean square, and both it and R² are from held-back rows.</summary>
internal readonly record struct TargetScore(int Past, int Future, double Ridge, double RSquared, double Error);

/// <param name="Filter">The filter.</param>
/// <param name="Scores">One for each target.</param>
/// <param name="Result">The report of its solves together.</param>
/// <param name="ConstantInputs">Those that never vary within a recording.</param>
/// <param name="BaselineErrors">The RMS error of each target's mean over a recording, which the scores leave out.</param>
internal sealed record FittedFilter(
    RowFilter Filter,
    TargetScore[] Scores,
    SolveResult Result,
    int[] ConstantInputs,
    double[] BaselineErrors
);

/// <summary>Turns the sums of some recordings into their least-squares filter.</summary>
internal sealed class FilterFit
{
    private readonly RecordingSums sums;
    private readonly FilterSettings settings;
    private readonly FoldGrams grams;
    private readonly RidgeLadder ridges;
    private readonly LagSearch search;
    private readonly WeightSolver solver;

    private FilterFit(RecordingSums sums, FilterSettings settings)
    {
        this.sums = sums;
        this.settings = settings;
        grams = new FoldGrams(sums);
        ridges = new RidgeLadder(grams.Total, GivenRidge);
        search = new LagSearch(grams, ridges, settings.Past, settings.Future);
        solver = new WeightSolver(grams, ridges, settings.Solver, settings.Options with { Ridge = Ridge.None, Noise = null });
    }

    private double? GivenRidge => settings.Ridge is { Rule: RidgeRule.Given } ridge ? ridge.Value : null;

    private double? GivenNoise => settings.Ridge is { Rule: RidgeRule.Discrepancy } ridge ? ridge.Value : null;

    /// <param name="sums">They have at least one example, and any lengths that the settings give.</param>
    /// <param name="settings">What is not to be chosen.</param>
    public static FittedFilter Solve(RecordingSums sums, FilterSettings settings) => new FilterFit(sums, settings).Run();

    private FittedFilter Run()
    {
        var clock = Stopwatch.StartNew();
        (LagChoice Choice, double Error)[] found = [.. Enumerable.Range(0, sums.Shape.Outputs).Select(Choose)];
        LagChoice[] choices = [.. found.Select(each => each.Choice)];
        LagShape window = sums.Shape.WithLags(choices.Max(choice => choice.Past), choices.Max(choice => choice.Future));

        MatrixView weights = SolveAll(choices, window);
        (double[] gains, double[] left) = FitBaselines(window, weights);
        double[] baselineErrors = [.. left.Select(squares => Math.Sqrt(squares / sums.Examples))];

        RowFilter filter = Assemble(window, weights, gains);
        TargetScore[] scores = [.. found.Select((each, target) => Score(target, each.Choice, each.Error))];
        int[] constant = [.. Enumerable.Range(0, window.Inputs).Where(input => ridges.Powers[input] == 0)];
        return new FittedFilter(filter, scores, Summarise(filter, clock.Elapsed), constant, baselineErrors);
    }

    private (LagChoice Choice, double Error) Choose(int target)
    {
        (LagChoice choice, double error) = search.Choose(target);
        if (GivenNoise is double noise)
        {
            choice = MatchNoise(target, choice, noise);
        }

        // The search knows nothing of bounds, nor of that noise.
        bool isAsTried = GivenNoise is null && settings.Options.Bounds is null;
        return (choice, isAsTried ? error : grams.Tested.Sum(fold => ErrorOf(target, choice, fold)));
    }

    // The largest ridge that leaves no more than the noise.
    private LagChoice MatchNoise(int target, LagChoice choice, double noise)
    {
        LagShape window = sums.Shape.WithLags(choice.Past, choice.Future);
        for (int rung = ridges.Count - 1; rung > 0; rung--)
        {
            MatrixView weights = ridges.Factor(grams, fold: null, window, rung).Solve();
            if (grams.SquaredErrors(grams.Total, window, weights)[target] <= noise * noise * sums.Examples)
            {
                return choice with { Rung = rung };
            }
        }

        return choice with { Rung = 0 };
    }

    private double ErrorOf(int target, LagChoice choice, int fold)
    {
        MatrixView weights = solver.Solve(choice, [target], fold);
        double[] errors = grams.SquaredErrors(grams[fold], sums.Shape.WithLags(choice.Past, choice.Future), weights);
        return Math.Max(errors[target], LagSearch.Resolution * grams[fold].TargetSquares[target]);
    }

    // Targets that chose alike share a solve.
    private MatrixView SolveAll(LagChoice[] choices, LagShape window)
    {
        MatrixView weights = PlainMatrix.Zeros(window.Size, window.Outputs);
        foreach (IGrouping<LagChoice, int> alike in Enumerable.Range(0, choices.Length).GroupBy(target => choices[target]))
        {
            MatrixView own = solver.Solve(alike.Key, [.. alike]);
            int start = window.StartOf(window.WithLags(alike.Key.Past, alike.Key.Future));
            foreach (int target in alike)
            {
                own.Values(target).CopyTo(weights.Values(target)[start..]);
            }
        }

        return weights;
    }

    private (double[] Gains, double[] Left) FitBaselines(LagShape window, MatrixView weights)
    {
        if (!settings.HasGroups && sums.Recordings == 1)
        {
            return ([], []);
        }

        return BaselineRule.Fit(grams, sums.Between, window, weights);
    }

    private RowFilter Assemble(LagShape window, MatrixView weights, double[] gains)
    {
        LagShape shape = sums.Shape;
        double[] centres = sums.Mean[shape.Present..(shape.Present + shape.Inputs)];

        // Each lag sees slightly other rows, and so has a mean of its own.
        IEnumerable<double> means = sums.Mean.Skip(shape.StartOf(window)).Take(window.Size);
        double[] offsets = [.. means.Select((mean, at) => mean - centres[at % shape.Inputs])];
        double Intercept(double mean, int target) => mean - Entrywise.Dot(weights.Values(target), offsets);
        double[] intercepts = [.. sums.Mean.Skip(shape.Size).Select(Intercept)];

        MatrixView covariance = GuessFit.CovarianceOf(grams.Total);
        RowGuess forward = GuessFit.Forward(covariance, shape.Inputs);
        RowGuess backward = GuessFit.Backward(covariance, shape.Inputs, window.Future);
        return new RowFilter(window, weights.Data, centres, intercepts, gains, forward, backward);
    }

    // A constant target is fitted exactly.
    private TargetScore Score(int target, LagChoice choice, double squaredError)
    {
        double spread = search.Spread(target);
        double rSquared = spread > 0 ? 1 - (squaredError / spread) : 1;
        double error = Math.Sqrt(Math.Max(0, squaredError) / grams.Tested.Sum(fold => grams[fold].Examples));
        return new TargetScore(choice.Past, choice.Future, ridges[choice.Rung], rSquared, error);
    }

    private SolveResult Summarise(RowFilter filter, TimeSpan elapsed)
    {
        List<SolveResult> results = solver.Results;
        SolveResult? worst = results.FirstOrDefault(result => !result.Converged) ?? results.FirstOrDefault();
        List<string> notes = [.. results.SelectMany(result => result.Notes).Distinct()];
        if (solver.HasRaisedRidge && GivenRidge is not null)
        {
            notes.Add("The data does not pin the filter down with the ridge that was given, so a tiny one was added.");
        }

        string method = worst?.Method ?? new DirectSolver().Name;
        return new SolveResult(filter.ToTensor(), method, worst?.StopReason ?? StopReason.SolvedDirectly)
        {
            Iterations = results.Sum(result => result.Iterations),
            Error = results.Max(result => result.Error),
            Ridge = GivenRidge ?? 0,
            Elapsed = elapsed,
            Notes = notes,
        };
    }
}
