using System.CommandLine;
using System.Text.Json;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

internal sealed class SolveCommand : TkzCommand
{
    private readonly Argument<string> left = new("A") { Description = "The system tensor, as npy or Matrix Market." };
    private readonly Argument<string> right = new("B") { Description = "The right-hand side." };
    private readonly Option<string> output = new("--output", "-o")
    {
        Required = true,
        HelpName = "X",
        Description = "The file to write: npy, or Matrix Market if it ends in .mtx.",
    };
    private readonly Option<string> reference = new("--reference")
    {
        HelpName = "X",
        Description = "A known solution: stop on the error against it.",
    };
    private readonly Option<string> depth = new("--depth")
    {
        HelpName = "N",
        Description = "Fold the columns of a Matrix Market matrix into N frontal slices.",
    };
    private readonly Option<string> plot = new("--plot")
    {
        HelpName = "FILE.png",
        Description = "Draw the convergence of the solve.",
    };
    private readonly Option<bool> json = new("--json") { Description = "Print the report as one JSON object." };
    private readonly SolverFlags flags = new();

    public SolveCommand()
        : base(
            "solve",
            "Find the minimum-norm least-squares solution of A*X = B.",
            "tkz solve A.npy B.npy -o X.npy",
            "tkz solve A.npy B.npy -o X.npy --method tgdbek --eta 0.6 --json",
            "tkz solve A.mtx B.npy --depth 8 -o X.npy --bounds 0: --plot run.png"
        ) => AddAll([left, right, output, depth, .. flags.Symbols, reference, plot, json]);

    protected override int Run(ParseResult given)
    {
        Solver solver = flags.Solver(given);
        SolveOptions options = flags.Options(given) with { Ridge = flags.Ridge(given) ?? Ridge.None };
        RequireDifferent(given.GetValue(plot), given.GetValue(output));
        using var file = new OutputFile(given.GetRequiredValue(output));
        using OutputFile? picture = PngOutput(given, plot);
        int? slices = given.GetValue(depth) is { } text ? Usage.Whole(text, depth.Name) : null;
        TensorFile a = TensorFile.Read(given.GetRequiredValue(left), slices),
            b = TensorFile.Read(given.GetRequiredValue(right), slices);
        if (slices is not null && a.Tensor.Depth != slices)
        {
            throw new ArgumentException(
                $"--depth folds a Matrix Market matrix, and A is an npy array of depth {a.Tensor.Depth}."
            );
        }

        options = options with { Reference = given.GetValue(reference) is { } path ? TensorFile.Read(path, slices).Dense : null };
        var history = new ConvergencePlot();
        SolveResult result = ProgressBar.While("Solving", report =>
            solver.Solve(
                a.Tensor,
                b.Dense,
                options with
                {
                    OnIteration = picture is null ? null : history.Add,
                    OnProgress = (_, error) => report(Math.Log(error) / Math.Log(Math.Max(options.Tolerance, 1e-16))),
                }
            )
        );
        file.Write(stream => b.WriteLike(stream, result.Solution, file.Path));
        picture?.Write(stream => history.Save(stream, result, a.Tensor, b.Dense));
        file.Commit();
        picture?.Commit();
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

        writer.WriteStartArray("notes");
        foreach (string note in result.Notes)
        {
            writer.WriteStringValue(note);
        }

        writer.WriteEndArray();
        writer.WriteEndObject();
        writer.Flush();
        stdout.Write("\n"u8);
    }
}
