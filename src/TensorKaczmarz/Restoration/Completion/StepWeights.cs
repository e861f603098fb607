namespace TensorKaczmarz.Restoration;

/// <summary>How much of a step is taken, and how much of the step before it is taken again.</summary>
internal readonly record struct StepShare(double Step, double Momentum);

/// <summary>A <see cref="StepShare"/> for each kind of gap.</summary>
internal readonly record struct StepWeights(StepShare Scattered, StepShare InHoles)
{
    public static StepWeights Whole { get; } = new(new StepShare(1, 0), new StepShare(1, 0));

    /// <summary>next ← current + step·(next − current) + momentum·(current − previous)</summary>
    public void Apply(double[] previous, double[] current, double[] next, bool[] inHole)
    {
        for (int place = 0; place < next.Length; place++)
        {
            (double step, double momentum) = inHole[place] ? InHoles : Scattered;
            double now = current[place];
            next[place] = now + (step * (next[place] - now)) + (momentum * (now - previous[place]));
        }
    }
}
