using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>
/// Finds the examples whose labels are wrong before anything is taken from the data, since they would spoil the means and
/// the choice of a ridge as much as the fit.
/// </summary>
internal static class RobustExamples
{
    /// <summary>Removes the wrong examples from the list. Gives the statistics of the rest, and the search's report.</summary>
    public static (RegressionStatistics Statistics, SolveResult Search) LeaveOutWrong(
        List<double[]> examples,
        RegressionStatistics statistics,
        SolveOptions options
    )
    {
        SufficientStatistics sums = statistics.Sums;
        (Tensor3 a, Tensor3 b) = ExampleStack.Of(examples, sums);
        if (sums.Centering != Centering.None)
        {
            // An identity tube in every example stands for the offsets.
            a = a.Beside(Tensor3.Create(a.Rows, 1, a.Depth, (_, _, k) => k == 0 ? 1 : 0));
        }

        var searching = new SolveOptions { CancellationToken = options.CancellationToken, MaxThreads = options.MaxThreads };
        SolveResult search = new RobustSolver().Solve(a, b, searching);
        HashSet<double[]> wrong = [.. search.LeftOut.Select(index => examples[index])];
        examples.RemoveAll(wrong.Contains);

        using var accumulator = new StatisticsAccumulator(sums.Inputs, sums.Outputs, sums.Depth, sums.Centering);
        examples.ForEach(example => accumulator.Add(example));
        var keptSums = accumulator.Build();
        var kept = new RegressionStatistics(statistics.Inputs, statistics.Labels, keptSums, statistics.SkippedExamples);
        return (kept, search);
    }

    /// <summary>The report of the fit on the examples that were kept, with what the search found.</summary>
    public static SolveResult Report(SolveResult fit, SolveResult search) =>
        fit with
        {
            Method = search.Method,
            StopReason = fit.Converged && !search.Converged ? search.StopReason : fit.StopReason,
            LeftOut = search.LeftOut,
            Elapsed = search.Elapsed + fit.Elapsed,
            Notes = [.. search.Notes.Union(fit.Notes)],
        };
}
