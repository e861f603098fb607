// Prints the tables of docs/performance.md and docs/solvers.md. Run it in Release, on an otherwise idle machine.
using System.Globalization;
using TensorKaczmarz.Benchmarks;
using TensorKaczmarz.Kernels;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
using var tool = new InstalledTool(args.Contains("--tool") ? Option("--tool", "tkz") : null);
Dictionary<string, Action<Peers>> suites = new()
{
    ["peers"] = SolveBenchmarks.AgainstPeers,
    ["algebra"] = AlgebraBenchmarks.AgainstPeers,
    ["mathnet"] = _ => SolveBenchmarks.AgainstMathNet(),
    ["shapes"] = SolveBenchmarks.OtherShapes,
    ["solvers"] = _ => SolverChoice.Compare(),
    ["eta"] = SolverChoice.AdaptiveEta,
    ["accelerated"] = Acceleration.Run,
    ["auto"] = AutoChoice.OnPublishedMatrices,
    ["kaczmarz"] = _ => AutoChoice.WhereKaczmarzMayWin(),
    ["robust"] = _ => RowActions.Robust(),
    ["sparse"] = RowActions.Sparse,
    ["cluster"] = _ => ClusterScaling.Run(),
    ["limits"] = _ => MachineLimits.Run(),
    ["cold"] = peers => Latency.ColdStarts(peers, tool),
    ["latency"] = _ => Latency.Predictions(),
    ["lsqr"] = peers => SparseBenchmarks.Large(peers, tool),
    ["illc"] = peers => SparseBenchmarks.Published(peers, tool),
    ["cancel"] = _ => Cancelling.Run(),
    ["scaling"] = _ => Latency.Scaling(tool),
    ["truncation"] = _ => Truncation.Run(),
    ["readers"] = _ => Readers.Run(),
};
string Option(string name, string fallback) =>
    Array.IndexOf(args, name) is >= 0 and var at && at + 1 < args.Length ? args[at + 1] : fallback;
var peers = new Peers(Option("--python", "/usr/bin/python3"), Option("--shared", "../shared"));
string[] chosen = [.. args.Where(suites.ContainsKey)];
if (chosen.Length == 0)
{
    Console.WriteLine($"Name one or more of: {string.Join(", ", suites.Keys)}.");
    Console.WriteLine("--shared FOLDER holds data/suitesparse; --python PATH has NumPy and SciPy.");
    Console.WriteLine("--tool PATH is an installed tkz. Without it, the suites that time the tool pack and install their own.");
    return 1;
}

Console.WriteLine($"{Environment.ProcessorCount} cores, with {Simd.Bits}-bit vectors.");
Array.ForEach(chosen, name => suites[name](peers));
return 0;
