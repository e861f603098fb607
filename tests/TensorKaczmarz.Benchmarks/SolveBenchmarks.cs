using static TensorKaczmarz.Benchmarks.Measure;

namespace TensorKaczmarz.Benchmarks;

/// <summary>Warm solves against NumPy on the same system, with transforms included and nothing kept between solves.</summary>
internal static class SolveBenchmarks
{
    private const double Eta = 0.6;

    public static void AgainstPeers(Peers peers)
    {
        Header("Work", "Ours", "NumPy", "Ratio", "One thread", "Gain from more cores", "Math.NET");
        foreach ((int rows, int columns, int depth) in new[] { (500, 80, 10), (4000, 400, 16) })
        {
            (Tensor3 a, Tensor3 b, Tensor3 x) = Gaussian(rows, columns, depth, depth);
            (double direct, double tgdbek) = peers.NumPy(a, b, rows == 500 ? Eta : null);
            void Compare(string work, Solver solver, SolveOptions options, double tolerance, double peer, string mathNet)
            {
                double ours = Solve(solver, a, b, options, x, tolerance, 3),
                    alone = Solve(solver, a, b, options with { MaxThreads = 1 }, x, tolerance);
                Row(
                    $"{work}, {a.Shape}, K = {depth}",
                    Milliseconds(ours),
                    Milliseconds(peer),
                    $"{peer / ours:0.0}×",
                    Milliseconds(alone),
                    $"{alone / ours:0.00}×",
                    mathNet
                );
            }

            if (rows == 500)
            {
                (Tgdbek solver, var options) = (new() { Eta = Eta }, new SolveOptions { Reference = x, Tolerance = 1e-5 });
                Compare($"TGDBEK, {solver.Solve(a, b, options).Iterations} iterations", solver, options, 1e-5, tgdbek, "");
            }

            double plain = Best(
                () =>
                    _ =
                        Peers.MathNet(a, b).RelativeError(x) < 1e-10
                            ? 0
                            : throw new InvalidOperationException("Math.NET is off."),
                leastRuns: 1
            );
            Compare("Default solve", Solver.Default, SolveOptions.Default, 1e-12, direct, Milliseconds(plain));
        }
    }

    public static void OtherShapes(Peers peers)
    {
        Header("System", "Default solve", "Against NumPy", "TGDBEK", "Iterations", "Against NumPy");
        foreach (
            (int rows, int columns, int depth, int sides) in new[]
            {
                (503, 79, 11, 7),
                (301, 53, 31, 3),
                (101, 17, 257, 5),
                (60, 10, 1080, 2),
                (500, 80, 10, 1),
                (997, 131, 1, 1),
                (1201, 197, 7, 13),
            }
        )
        {
            (Tensor3 a, Tensor3 b, Tensor3 x) = Gaussian(rows, columns, depth, sides);
            (Tgdbek solver, var options) = (
                new() { Eta = Eta },
                new SolveOptions
                {
                    Reference = x,
                    Tolerance = 1e-5,
                    MaxIterations = 1000,
                }
            );
            (double peerDirect, double peerTgdbek) = peers.NumPy(a, b, Eta);
            SolveResult run = solver.Solve(a, b, options);
            double direct = Solve(Solver.Default, a, b, SolveOptions.Default, x, 1e-12),
                greedy = Solve(solver, a, b, options, x, run.Converged ? 1e-5 : 1);
            Row(
                $"{a.Shape}, K = {sides}",
                Milliseconds(direct),
                $"{peerDirect / direct:0.0}×",
                Milliseconds(greedy),
                $"{run.Iterations}",
                $"{peerTgdbek / greedy:0}×"
            );
        }
    }
}
