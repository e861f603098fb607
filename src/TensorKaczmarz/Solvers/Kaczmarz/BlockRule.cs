namespace TensorKaczmarz;

/// <summary>A block rule given as a function, for scripts and for F#, which cannot derive from a record.</summary>
public sealed record BlockRule : KaczmarzSolver
{
    private readonly Action<KaczmarzState> iteration;

    /// <summary>
    /// Wraps a function that takes one iteration: it picks a block of columns and steps, then a block of rows and steps.
    /// </summary>
    public BlockRule(string name, Action<KaczmarzState> iteration)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentNullException.ThrowIfNull(iteration);
        Name = name;
        this.iteration = iteration;
    }

    /// <inheritdoc/>
    public override string Name { get; }

    /// <inheritdoc/>
    protected override void RunIteration(KaczmarzState state) => iteration(state);
}
