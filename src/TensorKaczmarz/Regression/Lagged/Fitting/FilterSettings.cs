namespace TensorKaczmarz.Regression;

/// <summary>What fitting a filter is told. Null lengths and a null ridge are chosen.</summary>
internal sealed record FilterSettings(int? Past, int? Future)
{
    /// <summary>How far to gather where a length is chosen. Null takes that from the data's first rows.</summary>
    public int? Reach { get; init; }

    public Ridge? Ridge { get; init; }

    public Solver Solver { get; init; } = Solver.Default;

    /// <summary>Their ridge and their noise are not used.</summary>
    public SolveOptions Options { get; init; } = SolveOptions.Default;

    /// <summary>Whether to keep wild values out of the sums.</summary>
    public bool IsRobust { get; init; }

    /// <summary>Whether the recordings to come have baselines of their own, even if the fit saw only one.</summary>
    public bool HasGroups { get; init; }
}
