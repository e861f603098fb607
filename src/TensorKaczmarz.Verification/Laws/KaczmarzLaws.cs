using FsCheck;

namespace TensorKaczmarz.Verification;

/// <summary>The laws of an extended Kaczmarz rule: what each of its steps keeps, and where it ends.</summary>
public static class KaczmarzLaws
{
    /// <summary>Tries every law on systems of every kind, and shrinks each failure.</summary>
    /// <param name="solver">The rule.</param>
    /// <param name="claims">Null takes what holds for the library's own rules, and no claim for any other.</param>
    /// <param name="options">Null takes the defaults.</param>
    public static LawReport Check(KaczmarzSolver solver, KaczmarzClaims? claims = null, LawOptions? options = null)
    {
        options ??= new LawOptions();
        return new Search(For(solver, claims, options), options, SolverLaws.Tensors).Run(Plan.Usual(options));
    }

    /// <summary>The laws one by one.</summary>
    /// <inheritdoc cref="Check" path="/param"/>
    public static IReadOnlyList<Law> For(KaczmarzSolver solver, KaczmarzClaims? claims = null, LawOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(solver);
        options ??= new LawOptions();
        var toAccuracy = new SolveOptions { Tolerance = options.Accuracy };
        var whole = new SolverUnderTest((a, b) => solver.Solve(a, b, toAccuracy).Solution, options);
        return
        [
            .. ForSteps(solver.Iterate, claims ?? KaczmarzClaims.Of(solver), options),
            new Law("convergence", Plan.Generator(options), whole.GivesKnownSolution),
        ];
    }

    /// <summary>The laws of the steps alone, for runs that you set up yourself, as on a sparse form of A.</summary>
    /// <param name="iterate">Takes A, B and the options that end the run, and returns its iterations.</param>
    /// <param name="claims">What the rule promises.</param>
    /// <param name="options">Null takes the defaults.</param>
    public static IReadOnlyList<Law> ForSteps(
        Func<Tensor3, Tensor3, SolveOptions, IEnumerable<Iteration>> iterate,
        KaczmarzClaims claims,
        LawOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(iterate);
        ArgumentNullException.ThrowIfNull(claims);
        options ??= new LawOptions();
        var rule = new RuleUnderTest(iterate, options);
        Arbitrary<RandomSystem> systems = Plan.Generator(options);
        List<Law> laws =
        [
            new Law("monotone Z", systems, rule.NeverMovesZAway),
            new Law("X in the row space", systems, rule.KeepsXInRowSpace),
        ];
        if (claims.ProjectsZ)
        {
            laws.Add(new Law("Z orthogonal to its block", systems, rule.ProjectsZ));
        }

        if (claims.ProjectsX)
        {
            laws.Add(new Law("no residual in the row block", systems, rule.ProjectsX));
        }

        if (claims.Eta is double eta)
        {
            laws.Add(new Law("contraction of Z", systems, system => rule.ContractsZ(system, eta)));
            laws.Add(new Law("main theorem", systems, system => rule.MeetsMainTheorem(system, eta)));
        }

        return laws;
    }
}
