using System.CommandLine;

namespace TensorKaczmarz.Cli;

/// <summary>The flags that choose and steer a solver, which <c>solve</c> and <c>fit</c> share.</summary>
internal sealed class SolverFlags
{
    private static readonly Solver[] Methods =
    [
        new DirectSolver(),
        new Tgdbek(),
        new Trek(),
        new Trebk(),
        new Tregbk(),
        new Treabk(),
        new Averaged(),
        new Cgls(),
        new BoundedSolver(),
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
        Solver solver =
            name == "auto"
                ? threshold is null
                    ? TensorKaczmarz.Solver.Default
                    : new Tgdbek()
                : Methods.FirstOrDefault(one => one.Name == name)
                    ?? throw new ArgumentException(
                        $"There is no method '{name}'.{Usage.Suggestion(name, Names)} The methods are: {string.Join(", ", Names)}."
                    );
        if (threshold is not null)
        {
            solver = solver switch
            {
                Tgdbek greedy => threshold == "auto"
                    ? greedy with
                    {
                        AdaptEta = true,
                    }
                    : greedy with
                    {
                        Eta = Usage.Number(threshold, eta.Name),
                    },
                Averaged greedy => threshold == "auto"
                    ? greedy with
                    {
                        AdaptEta = true,
                    }
                    : greedy with
                    {
                        Eta = Usage.Number(threshold, eta.Name),
                    },
                _ => throw new ArgumentException($"--eta is for tgdbek and averaged, and {name} has no such threshold."),
            };
        }

        int start = given.GetValue(seed) is { } text ? Usage.Whole(text, seed.Name) : 0;
        return solver is KaczmarzSolver kaczmarz ? kaczmarz with { Seed = start } : solver;
    }

    public Ridge? Ridge(ParseResult given) =>
        given.GetValue(ridge) switch
        {
            null => null,
            "auto" => TensorKaczmarz.Ridge.Auto,
            string text => TensorKaczmarz.Ridge.Of(Usage.Number(text, ridge.Name)),
        };

    public SolveOptions Options(ParseResult given) =>
        new()
        {
            Tolerance = given.GetValue(tolerance) is { } text
                ? Usage.Number(text, tolerance.Name)
                : SolveOptions.Default.Tolerance,
            MaxIterations = given.GetValue(maxIterations) is { } count
                ? Usage.Whole(count, maxIterations.Name)
                : SolveOptions.Default.MaxIterations,
            Noise = given.GetValue(noise) is { } deviation ? Usage.Number(deviation, noise.Name) : null,
            Bounds = given.GetValue(bounds)?.Split(':') switch
            {
                null => null,
                [string low, string high] => new Bounds(
                    Limit(low, double.NegativeInfinity),
                    Limit(high, double.PositiveInfinity)
                ),
                _ => throw new ArgumentException("--bounds takes LO:HI, such as 0:1, or 0: for no upper bound."),
            },
        };

    private double Limit(string text, double none) =>
        text == ""
            ? none
            : Usage.Number(text.EndsWith("inf", StringComparison.OrdinalIgnoreCase) ? text + "inity" : text, bounds.Name);
}
