using TensorKaczmarz.Checks;

namespace TensorKaczmarz.ML;

/// <summary>The filter of a noise canceller, and how fast it adapts.</summary>
public sealed record NoiseCancellerOptions
{
    /// <summary>The earlier rows of the references that the filter uses; 31 by default.</summary>
    public int Past
    {
        get;
        init => field = Setting.Require(value, value >= 0, nameof(Past), "at least 0");
    } = 31;

    /// <summary>The later rows that it uses, and so its delay; none by default.</summary>
    public int Future
    {
        get;
        init => field = Setting.Require(value, value >= 0, nameof(Future), "at least 0");
    }

    /// <summary>
    /// See <see cref="NoiseCanceller.Forgetting"/>. Null remembers 50 rows for each weight, and at least 1,000.
    /// </summary>
    public double? Forgetting
    {
        get;
        init => field = value is double factor ? Setting.Fraction(factor, nameof(Forgetting)) : null;
    }

    /// <summary>A column whose value changes where one recording ends and the next begins. Each is learned afresh.</summary>
    public string? GroupColumnName
    {
        get;
        init => field = Setting.Require(value, value != "", nameof(GroupColumnName), "a name");
    }
}
