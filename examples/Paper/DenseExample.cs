using TensorKaczmarz;

namespace Paper;

/// <summary>Example 1: Gaussian systems of 500×n×10.</summary>
internal static class DenseExample
{
    public static void Run(Settings settings, Report report)
    {
        int[] widths = settings.Quick ? [20, 40] : [20, 30, 40, 50, 60, 80];
        int trials = settings.Quick ? 2 : 20;
        Solver[] methods = Trial.Methods(eta: 0.6);
        Dictionary<int, Trial[]> systems = widths.ToDictionary(
            n => n,
            n => Enumerable.Range(0, trials).Select(seed => Trial.Gaussian(n, 1e-3, 1e-5, 800, (100 * n) + seed)).ToArray()
        );
        var cells = (
            from n in widths
            from method in methods
            select (n, method.Name, Runs: systems[n].Select(trial => trial.Solve(method)).ToArray())
        ).ToArray();
        report.Table(
            $"Table 1. Dense 500×n×10, noise 1e-3, tolerance 1e-5, at most 800 iterations, {trials} trials",
            ["n", "method", .. Report.SummaryColumns],
            cells.Select(cell => (string[])[$"{cell.n}", cell.Name, .. Report.Summary(cell.Runs)])
        );

        Panel AgainstWidth(string label, Func<SolveResult, double> value) =>
            new(
                "Dense 500 × n × 10",
                "n",
                label,
                cells
                    .GroupBy(cell => cell.Name)
                    .Where(method => value(method.First().Runs[0]) > 0)
                    .Select(method =>
                        (method.Key, method.Select(cell => ((double)cell.n, Report.Median(cell.Runs.Select(value)))))
                    )
            );
        report.Figure(
            "size",
            AgainstWidth("median iterations", run => run.Iterations),
            AgainstWidth("median ms", run => run.Elapsed.TotalMilliseconds)
        );

        foreach (int n in (int[])[widths[0], widths[^1]])
        {
            // The first block is often the whole system, and a run of one step makes no curve.
            Trial typical = systems[n].MaxBy(trial => Math.Min(2, trial.Solve(new Tgdbek { Eta = 0.6 }).Iterations))!;
            History[] runs = [.. methods.Select(method => typical.Follow(method, withZ: true))];
            List<Moment> greedy = runs.Single(run => run.Result.Method == "tgdbek").Moments;
            report.Convergence($"error-{n}", $"n = {n}", runs);
            report.Figure(
                $"blocks-{n}",
                new Panel(
                    $"n = {n}",
                    "iteration",
                    "error of Z over |B|",
                    Report.Lines(runs, moment => (moment.Iteration, moment.ZError))
                ),
                new Panel(
                    $"TGDBEK's blocks, n = {n}",
                    "iteration",
                    "slices",
                    [
                        ("columns |U|", greedy.Select(moment => ((double)moment.Iteration, (double)moment.Columns))),
                        ("rows |J|", greedy.Select(moment => ((double)moment.Iteration, (double)moment.Rows))),
                    ],
                    LogY: false
                )
            );
        }
    }
}
