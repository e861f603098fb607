using TensorKaczmarz.Checks;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>How a lagged filter is fitted. Lengths and a ridge that are not given are chosen for each target.</summary>
public sealed record LaggedFilterOptions
{
    private const int MostRows = 1 << 15;

    /// <summary>The earlier rows that an output uses.</summary>
    public int? Past
    {
        get;
        init => field = CheckedLength(value, nameof(Past));
    }

    /// <summary>The later rows that an output uses, and so its delay. With 0 the filter is causal.</summary>
    public int? Future
    {
        get;
        init => field = CheckedLength(value, nameof(Future));
    }

    /// <summary>A column whose value changes where one recording ends and the next begins.</summary>
    public string? GroupColumnName
    {
        get;
        init => field = Setting.Require(value, value != "", nameof(GroupColumnName), "a name");
    }

    /// <summary>Whether to leave out wild targets and replace wild inputs, rather than warn of them.</summary>
    public bool Robust { get; init; }

    /// <summary>
    /// What solves for the weights. Null is the default solver, and a <see cref="RobustSolver"/> implies <see cref="Robust"/>.
    /// </summary>
    public Solver? Solver
    {
        get;
        init => field = Checked(value);
    }

    /// <summary>A number is λ in ‖A·X − B‖² + λ‖X‖², in the data's own units. Null leaves it to the solve options.</summary>
    public Ridge? Ridge { get; init; }

    /// <summary>The solver's tolerance and budget, bounds on the weights, threads and cancelling.</summary>
    public SolveOptions SolveOptions
    {
        get;
        init => field = Checked(value);
    } = SolveOptions.Default;

    internal FilterSettings ToSettings() =>
        new(Past, Future)
        {
            Ridge = TensorCatalog.RegressionRidgeOf(Ridge, SolveOptions),
            Solver = (Solver is RobustSolver robust ? robust.Final : Solver) ?? Solver.Default,
            Options = SolveOptions,
            IsRobust = Robust || Solver is RobustSolver,
            HasGroups = GroupColumnName is not null,
        };

    private static int? CheckedLength(int? rows, string name) =>
        Setting.Require(rows, rows is null or (>= 0 and <= MostRows), name, $"from 0 to {MostRows}");

    private static Solver? Checked(Solver? solver)
    {
        if (solver is { SeeksStructure: true })
        {
            throw new ArgumentException(
                $"A lagged filter keeps only sums of its rows, and the {solver.Name} solver needs the rows themselves. "
                    + "Use MultichannelFilter or TensorRegression."
            );
        }

        return solver;
    }

    private static SolveOptions Checked(SolveOptions options)
    {
        ArgumentNullException.ThrowIfNull(options, nameof(SolveOptions));
        if (options.Start is not null || options.Reference is not null)
        {
            throw new ArgumentException("A lagged filter sets up its own systems, so it takes no Start and no Reference.");
        }

        return options;
    }
}
