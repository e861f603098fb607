using System.CommandLine;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

internal sealed class SolveCommand : TkzCommand
{
    // A tolerance of zero has no logarithm, so the progress bar aims for this at the least.
    private const double SmallestTolerance = 1e-16;

    private readonly Argument<string> left = new("A")
    {
        Description = "The system tensor: npy, Matrix Market, FILE.mat:NAME or FILE.npz:NAME.",
    };
    private readonly Argument<string> right = new("B") { Description = "The right-hand side." };
    private readonly Option<string> output = new("--output", "-o")
    {
        Required = true,
        HelpName = "X",
        Description = "The file to write: npy, unless it ends in .mtx, .mat[:NAME] or .npz[:NAME].",
    };
    private readonly Option<string> reference = new("--reference")
    {
        HelpName = "X",
        Description = "A known solution: stop on the error against it.",
    };
    private readonly Option<string> depth = new("--depth")
    {
        HelpName = "N",
        Description = "Fold the columns of a sparse or Matrix Market matrix into N frontal slices.",
    };
    private readonly Option<bool> robust = new("--robust")
    {
        Description = "Leave out the horizontal slices of B that are wrong, and name them.",
    };
    private readonly Option<bool> sparse = new("--sparse") { Description = "Find an X with few non-zero tubes." };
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
            "tkz solve A.npy B.npy -o X.npy --robust",
            "tkz solve system.mat:A system.mat:B -o X.mat",
            "tkz solve A.mtx B.npy --depth 8 -o X.npy --bounds 0: --plot run.png"
        ) => AddAll([left, right, output, depth, robust, sparse, .. flags.Symbols, reference, plot, json]);

    protected override int Run(ParseResult given)
    {
        Solver solver = ChooseSolver(given);
        SolveOptions options = flags.Options(given) with { Ridge = flags.Ridge(given) ?? Ridge.None };
        RequireDifferent(given.GetValue(plot), given.GetValue(output));
        using var file = new OutputFile(given.GetRequiredValue(output));
        using OutputFile? picture = PngOutput(given, plot);

        int? slices = given.GetWhole(depth);
        TensorFile a = TensorFile.Read(given.GetRequiredValue(left), slices ?? 1);
        TensorFile b = TensorFile.Read(given.GetRequiredValue(right), slices ?? 1);
        RequireDepth(a.Tensor, slices);
        List<TensorFile> inputs = [a, b];
        if (given.GetValue(reference) is { } referencePath)
        {
            TensorFile known = TensorFile.Read(referencePath, slices ?? 1);
            inputs.Add(known);
            options = options with { Reference = known.Dense };
        }

        // These come before the work, since a wrong guess may be why the shapes are refused.
        string[] readNotes = [.. inputs.SelectMany(input => input.Notes).Distinct()];
        Messages.Notes(readNotes);
        inputs.ForEach(input => input.CheckOutputName(file.Path));

        ConvergencePlot? history = picture is null ? null : new ConvergencePlot(ofBlockOnly: solver is RobustSolver);
        if (history is not null)
        {
            options = options with { OnIteration = history.Add };
        }

        SolveResult result = ProgressBar.While("Solving", report =>
        {
            SolveOptions reporting = options with { OnProgress = (_, error) => report(ShareDone(error, options.Tolerance)) };
            return solver.Solve(a.Tensor, b.Dense, reporting);
        });
        IReadOnlyList<string> saveNotes = b.SaveSolution(file, result.Solution);
        picture?.Write(stream => history!.Save(stream, result, a.Tensor, b.Dense));
        file.Commit();
        picture?.Commit();

        if (given.GetValue(json))
        {
            JsonReport.Print([.. readNotes, .. saveNotes, .. result.Notes], writer => writer.WriteSolve(result));
        }
        else
        {
            Console.WriteLine(result);
        }

        Messages.Notes(saveNotes);
        return ExitCode.Of(result);
    }

    private Solver ChooseSolver(ParseResult given)
    {
        Solver method = flags.Solver(given);
        if (!given.GetValue(sparse))
        {
            return given.GetValue(robust) ? new RobustSolver { Final = method } : method;
        }

        if (given.GetValue(robust))
        {
            throw new ArgumentException("--sparse and --robust cannot be combined.");
        }

        if (method is not AutoSolver)
        {
            throw new ArgumentException($"--sparse is a method of its own, and cannot be combined with {method.Name}.");
        }

        return new SparseSolver();
    }

    private static void RequireDepth(ITensorOperator a, int? slices)
    {
        if (slices is not null && a.Depth != slices)
        {
            throw new ArgumentException(
                $"--depth folds a sparse or Matrix Market matrix, and A is a dense array of depth {a.Depth}."
            );
        }
    }

    // The share of the wanted digits that the error has reached.
    private static double ShareDone(double error, double tolerance) =>
        Math.Log(error) / Math.Log(Math.Max(tolerance, SmallestTolerance));
}
