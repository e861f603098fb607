using System.Globalization;
using TensorKaczmarz.Checks;

namespace TensorKaczmarz;

/// <summary>
/// The penalty λ in ‖A∗X − B‖² + λ‖X‖²: a number, or a rule that takes it from the data. The default is no penalty.
/// </summary>
public readonly record struct Ridge
{
    private Ridge(RidgeRule rule, double value)
    {
        Rule = rule;
        Value = value;
    }

    /// <summary>Plain least squares.</summary>
    public static Ridge None => default;

    /// <summary>The λ that generalised cross-validation prefers.</summary>
    public static Ridge Auto { get; } = new(RidgeRule.CrossValidation, 0);

    internal RidgeRule Rule { get; }

    /// <summary>λ itself, or the noise deviation.</summary>
    internal double Value { get; }

    /// <summary>A given λ.</summary>
    public static implicit operator Ridge(double lambda) => Of(lambda);

    /// <summary>A given λ.</summary>
    public static Ridge Of(double lambda) => new(RidgeRule.Given, Setting.NonNegative(lambda, "The ridge"));

    /// <summary>The discrepancy principle: the λ that leaves a residual as large as the noise in B.</summary>
    /// <param name="deviation">The standard deviation of the noise in each entry of B.</param>
    public static Ridge FromNoise(double deviation) =>
        new(RidgeRule.Discrepancy, Setting.NonNegative(deviation, "The noise deviation"));

    /// <inheritdoc/>
    public override string ToString() =>
        Rule switch
        {
            RidgeRule.Given => Value.ToString(CultureInfo.InvariantCulture),
            RidgeRule.Discrepancy => string.Create(CultureInfo.InvariantCulture, $"from noise {Value}"),
            _ => "auto",
        };
}
