using System.Globalization;
using static TensorKaczmarz.Benchmarks.Measure;

namespace TensorKaczmarz.Benchmarks;

/// <summary>The robust and the sparse solve, against what a user would otherwise run.</summary>
internal static class RowActions
{
    private const int Trials = 10;

    // What each kind of fault makes of a clean entry, given the entry of another system and a standard Gaussian.
    private static readonly (string Name, Func<double, double, double, double> Spoil)[] Faults =
    [
        ("large noise", (clean, _, gaussian) => clean + (10 * gaussian)),
        ("8 times the noise", (clean, _, gaussian) => clean + (0.08 * gaussian)),
        ("zeros", (_, _, _) => 0),
        ("an offset", (clean, _, _) => clean + 1),
        ("another X", (_, other, _) => other),
    ];

    /// <summary>A quarter of the slices are spoilt, and the rest have 1% noise.</summary>
    public static void Robust()
    {
        Header("A, and K", "Fault", "Error over the clean slices'", "Its worst", "Least squares'", "Time over direct");
        (int Rows, int Columns, int Depth, int Sides)[] shapes =
            [(500, 80, 10, 4), (400, 40, 6, 1), (5000, 50, 1, 1), (200, 20, 4, 2)];
        foreach ((int rows, int columns, int depth, int sides) in shapes)
        {
            foreach ((string fault, Func<double, double, double, double> spoil) in Faults)
            {
                List<(double Robust, double Plain, double Time)> runs = [];
                for (int seed = 0; seed < 10 * Trials; seed += 10)
                {
                    Tensor3 a = Tensor3.Random(rows, columns, depth, seed) / Math.Sqrt(columns * depth);
                    Tensor3 x = Tensor3.Random(columns, sides, depth, seed + 1);
                    Tensor3 clean = (a * x) + (0.01 * Tensor3.Random(rows, sides, depth, seed + 2));
                    Tensor3 other = a * Tensor3.Random(columns, sides, depth, seed + 3);
                    Tensor3 gaussian = Tensor3.Random(rows, sides, depth, seed + 4);
                    Tensor3 b = Tensor3.Create(rows, sides, depth, (i, j, k) =>
                        i % 4 == 0 ? spoil(clean[i, j, k], other[i, j, k], gaussian[i, j, k]) : clean[i, j, k]
                    );
                    int[] sound = [.. Enumerable.Range(0, rows).Where(i => i % 4 != 0)];
                    double best = a.SelectRows(sound).Solve(b.SelectRows(sound)).Solution.RelativeError(x);
                    double Error(Solver solver) => solver.Solve(a, b).Solution.RelativeError(x) / best;
                    double Time(Solver solver) => Best(() => solver.Solve(a, b), 0.05);
                    var robust = new RobustSolver();
                    runs.Add((Error(robust), Error(new DirectSolver()), Time(robust) / Time(new DirectSolver())));
                }

                string[] errors = [$"{runs.Average(run => run.Robust):0.00}", $"{runs.Max(run => run.Robust):0.00}"];
                string[] others = [$"{runs.Average(run => run.Plain):0.#}", $"{runs.Average(run => run.Time):0.0}"];
                Row([$"{rows}×{columns}×{depth}, {sides}", fault, .. errors, .. others]);
            }
        }
    }

    /// <summary>12 non-zero tubes of 240, from 60 slices.</summary>
    public static void Sparse(Peers peers)
    {
        Header("Seed", "Error, no noise", "With 1% noise", "Lasso's", "Time", "One Lasso fit", "Ratio");
        using var folder = new ScratchFolder();
        for (int seed = 0; seed < 5; seed++)
        {
            Tensor3 a = Tensor3.Random(60, 240, 8, 2 * seed);
            Tensor3 tubes = Tensor3.Random(240, 1, 8, (2 * seed) + 1);
            Tensor3 x = Tensor3.Create(240, 1, 8, (i, _, k) => i % 20 == seed ? tubes[i, 0, k] : 0);
            Tensor3 b = Noisy(a * x, 0.01);
            double exact = new SparseSolver().Solve(a, a * x).Solution.RelativeError(x);
            double noisy = new SparseSolver().Solve(a, b).Solution.RelativeError(x);
            double time = Best(() => new SparseSolver().Solve(a, b));

            Npy.Write(folder["X.npy"], x);
            string printed = peers.Run("lasso.py", [.. folder.Save(a, b), folder["X.npy"]]);
            double[] lasso = [.. printed.Split().Take(2).Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
            string[] errors = [$"{exact:0.0e0}", $"{noisy:0.0000}", $"{lasso[0]:0.0000}"];
            Row([$"{seed}", .. errors, Milliseconds(time), Milliseconds(lasso[1]), $"{lasso[1] / time:0.0}"]);
        }
    }
}
