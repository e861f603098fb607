using System.CommandLine;
using System.Text.Json;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

internal sealed class SolveCommand : TkzCommand
{
    private readonly Argument<string> left = new("A") { Description = "The system tensor, as npy." };
    private readonly Argument<string> right = new("B") { Description = "The right-hand side." };
    private readonly Option<string> output = new("--output", "-o") { Required = true, HelpName = "X", Description = "The npy file to write." };
    private readonly Option<string> reference = new("--reference") { HelpName = "X", Description = "A known solution: stop on the error against it." };
    private readonly Option<bool> json = new("--json") { Description = "Print the report as one JSON object." };
    private readonly SolverFlags flags = new();

    public SolveCommand()
        : base(
            "solve",
            "Find the minimum-norm least-squares solution of A*X = B.",
            "tkz solve A.npy B.npy -o X.npy",
            "tkz solve A.npy B.npy -o X.npy --method tgdbek --eta 0.6 --json") =>
        AddAll([left, right, output, .. flags.Symbols, reference, json]);

    protected override int Run(ParseResult given)
    {
        Solver solver = flags.Solver(given);
        SolveOptions options = flags.Options(given) with { Ridge = flags.Ridge(given) ?? Ridge.None };
        using var file = new OutputFile(given.GetRequiredValue(output));
        Tensor3 a = Npy.Read(given.GetRequiredValue(left)), b = Npy.Read(given.GetRequiredValue(right));
        options = options with { Reference = given.GetValue(reference) is { } path ? Npy.Read(path) : null };
        SolveResult result = solver.Solve(a, b, options);
        file.Write(stream => Npy.Write(stream, result.Solution));
        file.Commit();
        if (given.GetValue(json))
        {
            PrintJson(result);
        }
        else
        {
            Console.WriteLine(result);
        }

        return ExitCode.Of(result);
    }

    private static void PrintJson(SolveResult result)
    {
        using Stream stdout = Console.OpenStandardOutput();
        using var writer = new Utf8JsonWriter(stdout);
        writer.WriteStartObject();
        writer.WriteString("method", result.Method);
        writer.WriteNumber("iterations", result.Iterations);
        writer.WriteBoolean("converged", result.Converged);
        writer.WriteString("stopReason", result.StopReason.ToString());
        writer.WriteNumber("seconds", result.Elapsed.TotalSeconds);
        writer.WriteNumber("ridge", Math.Min(result.Ridge, double.MaxValue));
        if (result.Error is double error)
        {
            writer.WriteNumber("error", Math.Min(error, double.MaxValue));
        }

        writer.WriteEndObject();
        writer.Flush();
        stdout.Write("\n"u8);
    }
}
