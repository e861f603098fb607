using static TensorKaczmarz.Benchmarks.Measure;

namespace TensorKaczmarz.Benchmarks;

/// <summary>Our methods against one another, each stopping by itself.</summary>
internal static class SolverChoice
{
    public static void Compare()
    {
        Solver[] solvers =
        [
            new DirectSolver(),
            new Cgls(),
            new Tgdbek(),
            new Tgdbek { AdaptEta = true },
            new Accelerated(),
            new Averaged { AdaptEta = true },
            new Trebk(),
            new Treabk(),
        ];
        Header(
            ["System", "direct", "cgls", "tgdbek", "tgdbek, adaptive", "accelerated", "averaged, adaptive", "trebk", "treabk"]
        );
        Tensor3 gaussian = Tensor3.Random(500, 80, 10, 1);
        (string, ITensorOperator)[] systems =
        [
            ("Dense 500×80×10", gaussian),
            (
                "The same, columns scaled over 10⁴",
                Tensor3.Create(500, 80, 10, (i, j, k) => gaussian[i, j, k] * Math.Pow(1e4, j / 79.0))
            ),
            ("The same shape, rank 40", Tensor3.Random(500, 40, 10, 1) * Tensor3.Random(40, 80, 10, 2)),
            ("Wide 80×500×10", gaussian.Transpose()),
            ("Sparse 20,000×2,000×8", Sparse()),
        ];
        foreach ((string name, ITensorOperator a) in systems)
        {
            Tensor3 b = Noisy(a.Multiply(Tensor3.Random(a.Columns, 4, a.Depth, 5)), 0.01);
            Row([
                name,
                .. solvers.Select(solver =>
                {
                    using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(10));
                    try
                    {
                        SolveResult first = solver.Solve(a, b, new SolveOptions { CancellationToken = limit.Token });
                        return !first.Converged
                            ? "not converged"
                            : Milliseconds(
                                first.Elapsed.TotalSeconds > 2
                                    ? first.Elapsed.TotalSeconds
                                    : Best(() => solver.Solve(a, b), 0.5, 1)
                            );
                    }
                    catch (OperationCanceledException)
                    {
                        return "over 10 s";
                    }
                }),
            ]);
        }
    }

    public static void AdaptiveEta(Peers peers)
    {
        Header("System", "Best fixed η", "Its time", "Adaptive", "Ratio");
        double[] taps = [.. Enumerable.Range(0, 128).Select(gap => gap < 64 ? Math.Exp(-gap * gap / 32.0) : 0)];
        string folder = Path.Join(peers.Shared, "data", "suitesparse");
        (string Name, ITensorOperator A, int Sides)[] systems =
        [
            ("Dense 500×20×10", Tensor3.Random(500, 20, 10, 1), 10),
            ("Dense 500×80×10", Tensor3.Random(500, 80, 10, 1), 10),
            .. new[] { ("nos5", 12), ("ash85", 5), ("Cities", 2), ("WorldCities", 5), ("gre_216a", 9) }
                .Where(_ => Directory.Exists(folder))
                .Select(matrix =>
                    (
                        matrix.Item1,
                        (ITensorOperator)MatrixMarket.Read(Path.Join(folder, matrix.Item1 + ".mtx"), matrix.Item2),
                        matrix.Item2
                    )
                ),
            ("The phantom's blur", Tensor3.Create(128, 128, 27, (i, j, k) => k == 0 ? taps[(j - i + 128) % 128] : 0), 128),
            ("Sparse 20,000×2,000×8", Sparse(), 4),
        ];
        foreach ((string name, ITensorOperator a, int sides) in systems)
        {
            Tensor3 b = Noisy(a.Multiply(Tensor3.Random(a.Columns, sides, a.Depth, 5)), 0.01),
                x = a.Solve(b, new SolveOptions { Tolerance = 1e-9 }).Solution;
            double Time(Tgdbek solver) => Solve(solver, a, b, SolveOptions.Default, x, 1e-5, 0.4);
            (double eta, double best) = ((double[])[1e-6, 0.001, 0.01, 0.1, 0.3, 0.5])
                .Select(eta => (eta, Time(new Tgdbek { Eta = eta })))
                .MinBy(one => one.Item2);
            double adaptive = Time(new Tgdbek { AdaptEta = true });
            Row(name, $"{eta}", Milliseconds(best), Milliseconds(adaptive), $"{adaptive / best:0.00}");
        }
    }

    public static SparseTensor3 Sparse(int rows = 20_000)
    {
        var random = new Random(1);
        return new(
            rows,
            rows / 10,
            8,
            Tensor3.Random(rows, 8, 1, 1).Values.Select((value, at) => (at / 8, random.Next(rows / 10), random.Next(8), value))
        );
    }
}
