namespace TensorKaczmarz.Verification;

/// <summary>What a check asks for, and on which systems.</summary>
public sealed record LawOptions
{
    // The room between an accuracy and a tolerance, since methods measure their error in different norms.
    private const double Margin = 10;

    // What an exact method is held to on the ill-conditioned systems, before it is multiplied by the condition number.
    private const double ExactAccuracy = 1e-12;

    // A looser tolerance than this would pass almost any answer.
    private const double LoosestTolerance = 0.1;

    /// <summary>The seed of the systems; 0 by default. The same seed gives the same check.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// The accuracy that the method claims, from 1e-16 to 0.01; 1e-6 by default.
    /// On a system of condition number κ, a relative error of 10·κ times this passes, up to 0.1.
    /// </summary>
    public double Accuracy
    {
        get;
        init => field = Setting.Within(value, 1e-16, 0.01, nameof(Accuracy));
    } = 1e-6;

    /// <summary>
    /// The largest condition number to try. Null, the default, takes 20, which any iterative method reaches. A solver or a
    /// pseudoinverse that proves exact to round-off then also gets condition numbers up to 1e8, at an accuracy of 1e-12.
    /// </summary>
    public double? MaxCondition
    {
        get;
        init => field = value is double condition ? Setting.Condition(condition, nameof(MaxCondition)) : null;
    }

    /// <summary>Whether to add A = 0, and scales of 1e±160, whose squares do not fit in a double.</summary>
    public bool Extremes { get; init; }

    /// <summary>How many random systems follow the fixed plan; 50 by default.</summary>
    public int RandomSystems
    {
        get;
        init => field = Setting.AtLeast(value, 0, nameof(RandomSystems));
    } = 50;

    /// <summary>The systems to check in place of all others, as when replaying a counterexample.</summary>
    public IReadOnlyList<RandomSystem>? Systems
    {
        get;
        init
        {
            if (value is [])
            {
                throw new ArgumentException("Give at least one system, or null for the usual ones.", nameof(Systems));
            }

            field = value;
        }
    }

    internal Limits Limits => new(MaxCondition ?? Limits.IterativeCondition, Extremes);

    internal double Tolerance(RandomSystem system)
    {
        bool forExactMethods = MaxCondition is null && system.Condition > Limits.IterativeCondition;
        double accuracy = forExactMethods ? Math.Min(Accuracy, ExactAccuracy) : Accuracy;
        return Math.Min(Margin * system.Condition * accuracy, LoosestTolerance);
    }
}
