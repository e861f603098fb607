using System.CommandLine;

namespace TensorKaczmarz.Cli;

/// <summary>The flags that choose and steer a solver, which <c>solve</c> and <c>fit</c> share.</summary>
internal sealed class SolverFlags
{
    private static readonly Solver[] Methods =
    [
        new DirectSolver(),
        new Tgdbek(),
        new Accelerated(),
        new Trek(),
        new Trebk(),
        new Tregbk(),
        new Treabk(),
        new Averaged(),
        new Cgls(),
        new BoundedSolver(),
        new OnlineSolver(),
    ];
    private static readonly string[] Names = ["auto", .. Methods.Select(solver => solver.Name)];

    private readonly Option<string> method = new("--method")
    {
        HelpName = "NAME",
        Description = $"One of {string.Join(", ", Names)}. The default is auto.",
    };
    private readonly Option<string> eta = new("--eta")
    {
        HelpName = "E|auto",
        Description = "The greedy threshold, in (0, 1]; 0.5 by default. Alone it implies tgdbek.",
    };
    private readonly Option<string> ridge = new("--ridge")
    {
        HelpName = "L|auto",
        Description = "Minimise |A*X-B|^2 + L|X|^2; auto takes L from the data.",
    };
    private readonly Option<string> tolerance = new("--tolerance")
    {
        HelpName = "T",
        Description = "The relative error at which to stop; 1e-6 by default.",
    };
    private readonly Option<string> maxIterations = new("--max-iterations")
    {
        HelpName = "N",
        Description = "The iteration budget; 100000 by default.",
    };
    private readonly Option<string> seed = new("--seed")
    {
        HelpName = "S",
        Description = "The seed of a randomised method; 0 by default.",
    };
    private readonly Option<string> bounds = new("--bounds")
    {
        HelpName = "LO:HI",
        Description = "Keep every entry of X within these. Leave one out for none, as in 0:",
    };
    private readonly Option<string> noise = new("--noise")
    {
        HelpName = "SIGMA",
        Description = "The noise deviation of B: fit no closer than that.",
    };

    public Symbol[] Symbols => [method, eta, ridge, bounds, noise, tolerance, maxIterations, seed];

    public Solver Solver(ParseResult given)
    {
        string? threshold = given.GetValue(eta);
        string name = given.GetValue(method)?.ToLowerInvariant() ?? "auto";
        Solver solver = SolverNamed(name, hasEta: threshold is not null);
        if (threshold is not null)
        {
            solver = WithEta(solver, threshold);
        }

        int randomSeed = given.GetWhole(seed) ?? 0;
        return solver is KaczmarzSolver kaczmarz ? kaczmarz with { Seed = randomSeed } : solver;
    }

    public Ridge? Ridge(ParseResult given) =>
        given.GetValue(ridge) switch
        {
            null => null,
            "auto" => TensorKaczmarz.Ridge.Auto,
            string text => TensorKaczmarz.Ridge.Of(TypedNumber.Parse(text, ridge.Name)),
        };

    public SolveOptions Options(ParseResult given) =>
        new()
        {
            Tolerance = given.GetNumber(tolerance) ?? SolveOptions.Default.Tolerance,
            MaxIterations = given.GetWhole(maxIterations) ?? SolveOptions.Default.MaxIterations,
            Noise = given.GetNumber(noise),
            Bounds = ParseBounds(given.GetValue(bounds)),
        };

    private static Solver SolverNamed(string name, bool hasEta)
    {
        if (name == "auto")
        {
            return hasEta ? new Tgdbek() : TensorKaczmarz.Solver.Default;
        }

        Solver? solver = Methods.FirstOrDefault(one => one.Name == name);
        if (solver is null)
        {
            string suggestion = Spelling.Suggestion(name, Names);
            throw new ArgumentException($"There is no method '{name}'.{suggestion} The methods are: {string.Join(", ", Names)}.");
        }

        return solver;
    }

    private Solver WithEta(Solver solver, string threshold) =>
        solver switch
        {
            Tgdbek greedy when threshold == "auto" => greedy with { AdaptEta = true },
            Tgdbek greedy => greedy with { Eta = TypedNumber.Parse(threshold, eta.Name) },
            Averaged averaged when threshold == "auto" => averaged with { AdaptEta = true },
            Averaged averaged => averaged with { Eta = TypedNumber.Parse(threshold, eta.Name) },
            Accelerated when threshold == "auto" => throw new ArgumentException("accelerated takes a fixed --eta, such as 0.5."),
            Accelerated accelerated => accelerated with { Eta = TypedNumber.Parse(threshold, eta.Name) },
            _ => throw new ArgumentException(
                $"--eta is for tgdbek, accelerated and averaged, and {solver.Name} has no such threshold."
            ),
        };

    private Bounds? ParseBounds(string? text)
    {
        if (text is null)
        {
            return null;
        }

        if (text.Split(':') is not [string low, string high])
        {
            throw new ArgumentException("--bounds takes LO:HI, such as 0:1, or 0: for no upper bound.");
        }

        double lower = low == "" ? double.NegativeInfinity : ParseBound(low);
        double upper = high == "" ? double.PositiveInfinity : ParseBound(high);
        return new Bounds(lower, upper);
    }

    private double ParseBound(string text)
    {
        // .NET reads "infinity", but not "inf".
        if (text.EndsWith("inf", StringComparison.OrdinalIgnoreCase))
        {
            text += "inity";
        }

        return TypedNumber.Parse(text, bounds.Name);
    }
}
