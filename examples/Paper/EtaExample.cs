using TensorKaczmarz;

namespace Paper;

/// <summary>Example 5: the effect of the threshold η.</summary>
internal static class EtaExample
{
    public static void Run(Settings settings, Report report)
    {
        int trials = settings.Quick ? 2 : 20;
        Tgdbek[] methods = [.. Enumerable.Range(1, 10).Select(tenths => new Tgdbek { Eta = tenths / 10.0 })];
        var sweeps = ((double[])[1e-2, 1e-1])
            .Select(noise =>
            {
                Trial[] systems = [.. Enumerable.Range(0, trials).Select(seed => Trial.Gaussian(20, noise, 1e-6, 2000, seed))];
                return (
                    Noise: noise,
                    First: systems[0],
                    Cells: methods
                        .Select(method => (method.Eta, Runs: systems.Select(trial => trial.Solve(method)).ToArray()))
                        .ToArray()
                );
            })
            .ToArray();
        report.Table(
            $"Table 5. TGDBEK on 500×20×10, tolerance 1e-6, {trials} trials",
            ["noise", "η", .. Report.SummaryColumns],
            from sweep in sweeps
            from cell in sweep.Cells
            select (string[])[$"{sweep.Noise}", $"{cell.Eta:0.0}", .. Report.Summary(cell.Runs)]
        );

        Panel AgainstEta(string label, Func<SolveResult, double> value) =>
            new(
                "TGDBEK",
                "eta",
                label,
                sweeps.Select(sweep =>
                    ($"noise {sweep.Noise}", sweep.Cells.Select(cell => (cell.Eta, cell.Runs.Average(value))))
                ),
                LogY: false
            );
        report.Figure(
            "cost",
            AgainstEta("mean iterations", run => run.Iterations),
            AgainstEta("mean ms", run => run.Elapsed.TotalMilliseconds)
        );
        report.Figure(
            "error",
            [
                .. sweeps.Select(sweep => new Panel(
                    $"noise {sweep.Noise}",
                    "iteration",
                    "relative error of X",
                    methods.Select(method =>
                        (
                            $"eta {method.Eta:0.0}",
                            sweep
                                .First.Follow(method)
                                .Moments.Select(moment => ((double)moment.Iteration, moment.Error))
                                .Prepend((0, 1))
                        )
                    )
                )),
            ]
        );
    }
}
