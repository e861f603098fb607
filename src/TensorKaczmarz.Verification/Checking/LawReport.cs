namespace TensorKaczmarz.Verification;

/// <summary>The outcome of a check.</summary>
public sealed class LawReport
{
    private readonly string summary;

    internal LawReport(string summary, IReadOnlyList<Counterexample> counterexamples)
    {
        this.summary = summary;
        Counterexamples = counterexamples;
    }

    /// <summary>Whether every law held on every system.</summary>
    public bool Passed => Counterexamples.Count == 0;

    /// <summary>The shrunk counterexamples. Laws that break on the same system share one.</summary>
    public IReadOnlyList<Counterexample> Counterexamples { get; }

    /// <summary>The verdict and the seed, and then each counterexample as code to paste.</summary>
    public override string ToString() => string.Join("\n\n", Counterexamples.Select(found => found.ToString()).Prepend(summary));
}
