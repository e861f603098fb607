using System.Diagnostics;

namespace TensorKaczmarz.Benchmarks;

internal static class Measure
{
    /// <summary>The best time in seconds over repeated runs, which is also how the peers are timed.</summary>
    public static double Best(Action work, double budget = 1.5, int leastRuns = 3)
    {
        (double best, var total) = (double.PositiveInfinity, Stopwatch.StartNew());
        for (int run = 0; run < leastRuns || total.Elapsed.TotalSeconds < budget; run++)
        {
            long start = Stopwatch.GetTimestamp();
            work();
            best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return best;
    }

    /// <summary>The best time of a solve, whose answer is checked.</summary>
    public static double Solve(
        Solver solver,
        ITensorOperator a,
        Tensor3 b,
        SolveOptions options,
        Tensor3 expected,
        double tolerance,
        double budget = 1.5
    )
    {
        RequireClose(solver.Name, solver.Solve(a, b, options).Solution, expected, tolerance);
        return Best(() => solver.Solve(a, b, options), budget, 2);
    }

    public static void RequireClose(string work, Tensor3 answer, Tensor3 expected, double tolerance)
    {
        double error = answer.RelativeError(expected);
        if (!(error <= tolerance))
        {
            throw new InvalidOperationException($"{work} is off by {error}.");
        }
    }

    /// <summary>A Gaussian system as in the paper's Example 1, and its solution by another route than the default solve's.</summary>
    public static (Tensor3 A, Tensor3 B, Tensor3 X) Gaussian(int rows, int columns, int depth, int sides) =>
        WithNoise(Tensor3.Random(rows, columns, depth, 1), Tensor3.Random(columns, sides, depth, 5));

    public static (Tensor3 A, Tensor3 B, Tensor3 X) WithNoise(Tensor3 a, Tensor3 x)
    {
        Tensor3 b = Noisy(a * x, 1e-3);
        return (a, b, a.PseudoInverse() * b);
    }

    public static Tensor3 Noisy(Tensor3 clean, double level) =>
        clean
        + (
            level
            * clean.FrobeniusNorm()
            / Math.Sqrt(clean.Values.Length)
            * Tensor3.Random(clean.Rows, clean.Columns, clean.Depth, 3)
        );

    public static string Milliseconds(double seconds) =>
        $"{1000 * seconds:G3} ms".Contains('E', StringComparison.Ordinal) ? $"{seconds:0.0} s" : $"{1000 * seconds:G3} ms";

    public static string Ratio(double theirs, double ours) => $"{theirs / ours:G3}×";

    /// <summary>The cells for our time, and for each of NumPy's with its ratio.</summary>
    public static string[] Against(NumPyTimes peer, double ours) =>
        [Milliseconds(ours), Milliseconds(peer.Plain), Ratio(peer.Plain, ours), Milliseconds(peer.Best), Ratio(peer.Best, ours)];

    public static void Header(params string[] columns) =>
        Console.WriteLine($"\n| {string.Join(" | ", columns)} |\n|{string.Concat(columns.Select(_ => "---|"))}");

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    /// <summary>Runs a program to its end, and returns what it printed.</summary>
    public static string Run(string program, params string[] arguments) => Run(program, [], arguments);

    public static string Run(string program, Dictionary<string, string> environment, string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach ((string name, string value) in environment)
        {
            start.Environment[name] = value;
        }

        // Python finds its own libraries by looking for itself on the path.
        start.Environment["PATH"] =
            Path.GetDirectoryName(program) + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH");
        using Process process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd() + process.StandardError.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{program} failed: {output}");
    }
}

internal sealed class ScratchFolder : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("tkz-benchmarks");

    public string this[string name] => Path.Join(folder.FullName, name);

    /// <summary>Saves a system, and returns the paths of A and B.</summary>
    public string[] Save(Tensor3 a, Tensor3 b)
    {
        Npy.Write(this["A.npy"], a);
        Npy.Write(this["B.npy"], b);
        return [this["A.npy"], this["B.npy"]];
    }

    public void Dispose() => folder.Delete(recursive: true);
}
