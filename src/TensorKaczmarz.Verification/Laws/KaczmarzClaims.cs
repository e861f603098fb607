namespace TensorKaczmarz.Verification;

/// <summary>What a block rule promises beyond the laws of every rule. Each claim adds its laws.</summary>
public sealed record KaczmarzClaims
{
    /// <summary>Whether each iteration leaves Z orthogonal to its block of lateral slices.</summary>
    public bool ProjectsZ { get; init; }

    /// <summary>Whether each iteration leaves no residual B − Z − A∗X in its block of horizontal slices.</summary>
    public bool ProjectsX { get; init; }

    /// <summary>The η ∈ [0, 1] for which the rule meets the paper's bounds on Z and X. Null claims neither.</summary>
    public double? Eta
    {
        get;
        init => field = value is double eta ? Setting.Within(eta, 0, 1, nameof(Eta)) : null;
    }

    internal static KaczmarzClaims Of(KaczmarzSolver solver)
    {
        var projecting = new KaczmarzClaims { ProjectsZ = true, ProjectsX = true };
        return solver switch
        {
            Tgdbek { AdaptEta: false } greedy => projecting with { Eta = greedy.Eta },
            Tgdbek or Accelerated or Trek or Trebk or Tregbk => projecting,
            _ => new KaczmarzClaims(),
        };
    }
}
