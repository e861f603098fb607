using MathNet.Numerics.LinearAlgebra;
using static TensorKaczmarz.Benchmarks.Measure;

namespace TensorKaczmarz.Benchmarks;

/// <summary>Warm solves against NumPy on the same system, with transforms included and nothing kept between solves.</summary>
internal static class SolveBenchmarks
{
    private const double Eta = 0.6;
    private const double GreedyTolerance = 1e-5;
    private const double DirectTolerance = 1e-12;

    private static readonly Tgdbek Greedy = new() { Eta = Eta };

    private static readonly (int Rows, int Columns, int Depth, int Sides)[] AwkwardShapes =
    [
        (503, 79, 11, 7),
        (301, 53, 31, 3),
        (101, 17, 257, 5),
        (60, 10, 1080, 2),
        (500, 80, 10, 1),
        (997, 131, 1, 1),
        (1201, 197, 7, 13),
    ];

    public static void AgainstPeers(Peers peers)
    {
        Header("Work", "Ours", "Plain NumPy", "Ratio", "Tuned NumPy", "Ratio", "Gain from more cores");
        CompareGreedy(peers, Gaussian(500, 80, 10, 10));
        CompareDefault(peers, Gaussian(500, 80, 10, 10));
        CompareDefault(peers, Gaussian(4000, 400, 16, 16));
    }

    public static void AgainstMathNet()
    {
        Header("Work", "Ours", "Math.NET", "Ratio");
        foreach ((Tensor3 a, Tensor3 b, Tensor3 x) in new[] { Gaussian(500, 80, 10, 10), Gaussian(4000, 400, 16, 16) })
        {
            Tensor3 answer = x;
            double theirs = Best(() => answer = Peers.MathNet(a, b), leastRuns: 1);
            RequireClose("Math.NET", answer, x, 1e-10);
            double ours = Solve(Solver.Default, a, b, SolveOptions.Default, x, DirectTolerance);
            Row($"Default solve, {a.Shape}", Milliseconds(ours), Milliseconds(theirs), Ratio(theirs, ours));
        }

        Tensor3 tall = Tensor3.Random(500, 80, 1, seed: 1);
        Matrix<double> matrix = tall.FrontalSlice(0);
        double ourInverse = Best(() => tall.PseudoInverse());
        double theirInverse = Best(() => matrix.PseudoInverse());
        Row("Pseudoinverse, 500×80", Milliseconds(ourInverse), Milliseconds(theirInverse), Ratio(theirInverse, ourInverse));
    }

    public static void OtherShapes(Peers peers)
    {
        Header("System", "Default solve", "Against plain NumPy", "Against tuned", "TGDBEK", "Iterations", "Against NumPy");
        foreach ((int rows, int columns, int depth, int sides) in AwkwardShapes)
        {
            (Tensor3 a, Tensor3 b, Tensor3 x) = Gaussian(rows, columns, depth, sides);
            NumPyTimes peerDirect = peers.NumPy("solve", a, b);
            NumPyTimes peerGreedy = peers.NumPy("tgdbek", a, b, Eta);
            double direct = Solve(Solver.Default, a, b, SolveOptions.Default, x, DirectTolerance);
            double greedy = Solve(Greedy, a, b, StoppingAt(x), x, GreedyTolerance);
            Row(
                $"{a.Shape}, K = {sides}",
                Milliseconds(direct),
                Ratio(peerDirect.Plain, direct),
                Ratio(peerDirect.Best, direct),
                Milliseconds(greedy),
                $"{Greedy.Solve(a, b, StoppingAt(x)).Iterations}",
                Ratio(peerGreedy.Best, greedy)
            );
        }
    }

    private static SolveOptions StoppingAt(Tensor3 x) => new() { Reference = x, Tolerance = GreedyTolerance };

    private static void CompareGreedy(Peers peers, (Tensor3 A, Tensor3 B, Tensor3 X) system)
    {
        (Tensor3 a, Tensor3 b, Tensor3 x) = system;
        SolveOptions options = StoppingAt(x);
        double peer = peers.NumPy("tgdbek", a, b, Eta).Plain;
        double ours = Solve(Greedy, a, b, options, x, GreedyTolerance, budget: 3);
        double alone = Solve(Greedy, a, b, options with { MaxThreads = 1 }, x, GreedyTolerance);
        string work = $"TGDBEK, {Greedy.Solve(a, b, options).Iterations} iterations, {a.Shape}, K = {b.Columns}";
        Row(work, Milliseconds(ours), Milliseconds(peer), Ratio(peer, ours), "", "", Ratio(alone, ours));
    }

    private static void CompareDefault(Peers peers, (Tensor3 A, Tensor3 B, Tensor3 X) system)
    {
        (Tensor3 a, Tensor3 b, Tensor3 x) = system;
        NumPyTimes peer = peers.NumPy("solve", a, b);
        double ours = Solve(Solver.Default, a, b, SolveOptions.Default, x, DirectTolerance, budget: 3);
        double alone = Solve(Solver.Default, a, b, new SolveOptions { MaxThreads = 1 }, x, DirectTolerance);
        Row([$"Default solve, {a.Shape}, K = {b.Columns}", .. Against(peer, ours), Ratio(alone, ours)]);
    }
}
