namespace TensorKaczmarz.Restoration;

/// <summary>
/// Lowers the noise level of a <see cref="TubalDescent"/> in stages, and lets it settle at each. So the singular values enter
/// in the order of their size, and the bias, which goes with the level's square, vanishes on data that has no noise.
/// </summary>
/// <remarks>The constants were fitted on generated tensors of low tubal rank with Gaussian factors.</remarks>
internal sealed class TubalPath(TubalDescent descent, double level)
{
    /// <summary>Singular values come from Gram matrices, which resolve none below this level.</summary>
    public const double Lowest = 1e-9;

    // A stage lowers the level by the first factor, or by up to the second if no singular value would enter meanwhile.
    private const double SlowestFall = 0.7;
    private const double FastestFall = 0.3;

    // A stage has settled at this unrest, and the last one at the second.
    private const double StageUnrest = 0.15;
    private const double FinalUnrest = 0.02;

    // A residual under this share of the level may be nothing but an error that is slow to fade. The stage must then settle
    // as closely as the last, or the level would overtake that error, and new singular values would freeze it.
    private const double SmallResidual = 0.25;

    // Entries that cross the limit of a robust loss keep it astir for long, to no gain.
    private const double RobustUnrest = 0.04;

    private const int LongestStage = 150;

    // A learned transform is renewed at the start of a stage, and then after so many iterations.
    private const int LearningInterval = 4;

    public double Level { get; private set; } = Math.Max(level, Lowest);

    /// <summary>Whether the last stage came to rest.</summary>
    public bool Settled { get; private set; }

    /// <summary>A path that starts where next to nothing enters, so that it also tries the fit of rank zero.</summary>
    public static TubalPath FromZero(TubalDescent descent)
    {
        descent.StartCold();
        return new TubalPath(descent, descent.EntryLevel / SlowestFall);
    }

    /// <summary>Iterates at this level until the descent settles, or has taken so many iterations in all.</summary>
    public void Settle(int iterations) => Run(StageUnrest, Math.Min(iterations, descent.Iterations + LongestStage));

    /// <summary>Like <see cref="Settle"/>, but closely enough for a result.</summary>
    public void Finish(int iterations) => Run(descent.IsRobust ? RobustUnrest : FinalUnrest, iterations);

    public void Lower(double floor = 0) => Lower(descent.EntryLevel, floor);

    /// <summary>Lowers the level past where the rank grows, for a rough fit in a few iterations.</summary>
    public void Hurry() => Lower(SlowestFall * descent.EntryLevel, floor: 0);

    private void Lower(double wanted, double floor) =>
        Level = Math.Max(Math.Clamp(wanted, FastestFall * Level, SlowestFall * Level), Math.Max(floor, Lowest));

    private void Run(double unrest, int iterations)
    {
        int first = descent.Iterations;
        while (descent.Iterations < iterations)
        {
            descent.Step(Level, learn: (descent.Iterations - first) % LearningInterval == 0);
            double allowed = descent.Residual < SmallResidual * Level ? FinalUnrest : unrest;
            Settled = descent.IsExact || descent.Unrest <= allowed;
            if (Settled)
            {
                return;
            }
        }
    }
}
