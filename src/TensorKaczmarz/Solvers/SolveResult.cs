using System.Globalization;

namespace TensorKaczmarz;

/// <summary>The outcome of a solve. It holds the last iterate whether or not that has converged.</summary>
public sealed record SolveResult
{
    internal SolveResult(Tensor3 solution, string method, StopReason stopReason)
    {
        Solution = solution;
        Method = method;
        StopReason = stopReason;
    }

    /// <summary>X, of shape N₂ × K × N₃.</summary>
    public Tensor3 Solution { get; internal init; }

    /// <summary>The <see cref="Solver.Name"/> of the method that did the work.</summary>
    public string Method { get; internal init; }

    /// <summary>Why the solve ended.</summary>
    public StopReason StopReason { get; internal init; }

    /// <summary>Whether <see cref="Solution"/> is as accurate as was asked.</summary>
    public bool Converged =>
        StopReason is StopReason.SolvedDirectly or StopReason.ToleranceReached or StopReason.NoiseLevelReached;

    /// <summary>The iterations taken; 0 for a direct solve.</summary>
    public int Iterations { get; internal init; }

    /// <summary>
    /// The relative error at the end: against the reference if there is one, and otherwise an estimate or a bound.
    /// Null where it was not measured.
    /// </summary>
    public double? Error { get; internal init; }

    /// <summary>The ridge λ that was used, whether given or taken from the data.</summary>
    public double Ridge { get; internal init; }

    /// <summary>The time spent solving, without that spent in observers.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <summary>What the solver decided on its own account, in words for a log.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>The horizontal slices that a <see cref="RobustSolver"/> found wrong, in rising order.</summary>
    public IReadOnlyList<int> LeftOut { get; internal init; } = [];

    /// <summary>A one-line report.</summary>
    public override string ToString()
    {
        string count = Iterations == 1 ? "1 iteration" : string.Create(CultureInfo.InvariantCulture, $"{Iterations} iterations");
        string outcome = StopReason switch
        {
            StopReason.SolvedDirectly => "solved",
            StopReason.ToleranceReached => $"converged in {count}",
            StopReason.NoiseLevelReached => $"reached the noise level in {count}",
            StopReason.IterationLimit => $"not converged, budget spent after {count}",
            StopReason.Stalled => $"not converged, stalled after {count}",
            StopReason.Ambiguous => $"in doubt after {count}",
            _ => $"not converged, cancelled after {count}",
        };
        string error = Error is null ? "" : string.Create(CultureInfo.InvariantCulture, $", relative error {Error:0.0e0}");
        string ridge = Ridge == 0 ? "" : string.Create(CultureInfo.InvariantCulture, $", ridge {Ridge:G3}");
        string leftOut = LeftOut.Count == 0 ? "" : string.Create(CultureInfo.InvariantCulture, $", {LeftOut.Count} left out");
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{Method}: {outcome}{leftOut}{error}{ridge} ({Elapsed.TotalMilliseconds:0.0} ms)"
        );
    }

    /// <summary>The same result, with a first note on why its method was chosen.</summary>
    internal SolveResult Because(string reason) => this with { Notes = [$"Chose {Method}, because {reason}.", .. Notes] };
}
