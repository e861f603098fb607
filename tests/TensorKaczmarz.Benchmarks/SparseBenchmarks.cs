using System.Text.Json;
using static TensorKaczmarz.Benchmarks.Measure;

namespace TensorKaczmarz.Benchmarks;

/// <summary>The solve alone in a cold <c>tkz solve</c>, against SciPy's LSQR in a warm process.</summary>
internal static class SparseBenchmarks
{
    private const double Tolerance = 1e-6;

    public static void Large(Peers peers, InstalledTool tool)
    {
        using var folder = new ScratchFolder();
        peers.Run("sparse.py", "generate", folder[""]);
        Compare("200,000×20,000×8, K = 4", peers, tool, folder, runs: 5, ["--depth", "8"]);
    }

    public static void Published(Peers peers, InstalledTool tool)
    {
        string stem = Path.Join(peers.Shared, "data", "suitesparse", "illc1850");
        if (!File.Exists($"{stem}.mtx") || !File.Exists($"{stem}_rhs1.mtx"))
        {
            Console.Error.WriteLine($"This needs {stem}.mtx and {stem}_rhs1.mtx, from the SuiteSparse collection.");
            return;
        }

        using var folder = new ScratchFolder();
        peers.Run("sparse.py", "convert", folder[""], $"{stem}.mtx", $"{stem}_rhs1.mtx");
        Compare("`illc1850`", peers, tool, folder, runs: 15, ["--method", "cgls"]);
    }

    private static void Compare(string name, Peers peers, InstalledTool tool, ScratchFolder folder, int runs, string[] flags)
    {
        string[] arguments = [folder["A.mtx"], folder["B.npy"], "-o", folder["ours.npy"], .. flags];
        double seconds = Enumerable.Range(0, runs).Min(_ => tool.SolveSeconds(arguments));
        double error = Npy.Read(folder["ours.npy"]).RelativeError(Npy.Read(folder["X.npy"]));
        if (error > Tolerance)
        {
            throw new InvalidOperationException($"The solution of {name} is off by {error}.");
        }

        Outcome LsqrOn(int threads) =>
            JsonSerializer.Deserialize<Outcome>(peers.Run("sparse.py", threads, "lsqr", folder[""]), JsonSerializerOptions.Web)!;

        Outcome lsqr = new[] { LsqrOn(1), LsqrOn(Environment.ProcessorCount) }.MinBy(outcome => outcome.Seconds)!;
        Header("System", "Ours", "Our error", "LSQR", "Its error", "Ratio");
        Row(
            name,
            Milliseconds(seconds),
            $"{error:0.0e0}",
            Milliseconds(lsqr.Seconds),
            $"{lsqr.Error:0.0e0}",
            $"{lsqr.Seconds / seconds:0.0}×"
        );
    }

    private sealed record Outcome(double Seconds, double Error);
}
