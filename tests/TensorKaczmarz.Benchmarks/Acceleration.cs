using Paper;
using static TensorKaczmarz.Benchmarks.Measure;

namespace TensorKaczmarz.Benchmarks;

/// <summary>Accelerated TGDBEK against the paper's, at the same η, each stopped on its error as in the paper.</summary>
internal static class Acceleration
{
    private static readonly (string Name, int Depth, double Noise, double Eta)[] PaperMatrices =
    [
        ("nos5", 12, 1e-2, 0.5),
        ("ash85", 5, 1e-3, 0.5),
        ("Cities", 2, 1e-3, 0.5),
        ("WorldCities", 5, 1e-1, 0.7),
        ("gre_216a", 9, 1e-3, 0.7),
    ];

    public static void Run(Peers peers)
    {
        Header("System", "η", "Iterations, tgdbek", "accelerated", "Time, tgdbek", "accelerated", "Ratio", "Its worst");
        foreach ((string name, double eta, Trial[] trials) in Trials(peers))
        {
            Timing[] plain = [.. trials.Select(trial => Time(new Tgdbek { Eta = eta }, trial, trials.Length))];
            Timing[] fast = [.. trials.Select(trial => Time(new Accelerated { Eta = eta }, trial, trials.Length))];
            double plainTime = plain.Average(one => one.Seconds);
            double fastTime = fast.Average(one => one.Seconds);
            double worst = fast.Zip(plain, (one, other) => one.Seconds / other.Seconds).Max();
            string[] times = [Milliseconds(plainTime), Milliseconds(fastTime), $"{fastTime / plainTime:0.00}", $"{worst:0.00}"];
            Row([name, $"{eta}", MeanIterations(plain), MeanIterations(fast), .. times]);
        }
    }

    private static string MeanIterations(Timing[] runs)
    {
        double mean = runs.Average(one => one.Result.Iterations);
        return runs.All(one => one.Result.Converged) ? $"{mean:0.#}" : $"over {mean:0.#}";
    }

    private static Timing Time(Solver solver, Trial trial, int trials)
    {
        SolveResult first = trial.Solve(solver);
        double seconds = first.Elapsed.TotalSeconds;
        return new Timing(first, seconds > 1 ? seconds : Best(() => trial.Solve(solver), 0.5 / trials, 2));
    }

    private static Trial[] TenOf(Func<int, Trial> trial) => [.. Enumerable.Range(1, 10).Select(trial)];

    private static IEnumerable<(string Name, double Eta, Trial[] Trials)> Trials(Peers peers)
    {
        foreach (int sides in (int[])[1, 4])
        {
            Trial NearlySquare(int seed) =>
                Trial.Of(Tensor3.Random(100, 80, 6, 3 * seed), Tensor3.Random(80, sides, 6, 1), 1e-3, 1e-5, 20_000, seed);
            yield return ($"Gaussian 100×80×6, K = {sides}", 0.5, TenOf(NearlySquare));
        }

        foreach (int columns in (int[])[20, 30, 40, 80])
        {
            yield return ($"1: Gaussian 500×{columns}×10", 0.6, TenOf(seed => Trial.Gaussian(columns, 1e-3, 1e-5, 800, seed)));
        }

        string folder = Path.Join(peers.Shared, "data", "suitesparse");
        foreach ((string name, int depth, double noise, double eta) in Directory.Exists(folder) ? PaperMatrices : [])
        {
            Tensor3 a = MatrixMarket.Read(Path.Join(folder, name + ".mtx"), depth).ToDense();
            Trial Folded(int seed) => Trial.Of(a, Tensor3.Random(a.Columns, depth, depth, 3 * seed), noise, 1e-6, 6000, seed);
            yield return ($"2: {name}", eta, TenOf(Folded));
        }

        yield return ("3: photo", 0.5, [Trial.Of(Scenes.Blur(200, 3, 32, false), Scenes.Flower(200), 1e-2, 1e-5, 1000, 1)]);
        var volume = Scenes.Phantom(128, 27);
        yield return ("4: volume", 0.5, [Trial.Of(Scenes.Blur(128, 27, 64, false), volume, 1e-3, 1e-5, 1000, 1)]);

        foreach (double eta in (double[])[0.1, 0.3, 0.5, 0.7, 1])
        {
            yield return ("5: Gaussian 500×20×10", eta, TenOf(seed => Trial.Gaussian(20, 1e-2, 1e-6, 2000, seed)));
        }

        foreach (string name in Directory.Exists(folder) ? (string[])["illc1033", "illc1850"] : [])
        {
            Tensor3 a = MatrixMarket.Read(Path.Join(folder, name + ".mtx")).ToDense();
            Tensor3 b = TensorFile.Read(Path.Join(folder, name + "_rhs1.mtx")).Dense;
            var options = new SolveOptions { Reference = a.Solve(b).Solution, MaxIterations = 3000 };
            yield return (name, 0.5, [new Trial(a, b, options, 1)]);
        }
    }

    private sealed record Timing(SolveResult Result, double Seconds);
}
