using System.Text.Json;

namespace TensorKaczmarz.Cli;

/// <summary>
/// A first solve mostly waits for the runtime to load its code. A tiny one on another core does that while the files are read.
/// </summary>
internal static class SolveRehearsal
{
    private const int Rows = 24;
    private const int Columns = 12;
    private const int Depth = 4;

    /// <summary>Starts one if the command line solves a dense system. A sparse solve would only lose a core to it.</summary>
    public static void StartFor(string[] args)
    {
        bool solvesDense = args is ["solve", string a, ..] && a.EndsWith(".npy", StringComparison.Ordinal);
        if (solvesDense && Environment.ProcessorCount > 1)
        {
            new Thread(() => Rehearse(args)) { IsBackground = true }.UnsafeStart();
        }
    }

    private static void Rehearse(string[] args)
    {
        Tensor3 a = Tensor3.Create(Rows, Columns, Depth, (i, j, k) => i == j && k == 0 ? 1 : 0.001 * k);
        SolveResult result = Solver.Default.Solve(a, a, new SolveOptions { MaxThreads = 1 });
        if (args.Contains("--json"))
        {
            RehearseJson(result);
        }
        else
        {
            _ = result.ToString();
        }
    }

    private static void RehearseJson(SolveResult result)
    {
        using var writer = new Utf8JsonWriter(Stream.Null);
        writer.WriteStartObject();
        writer.WriteSolve(result);
    }
}
