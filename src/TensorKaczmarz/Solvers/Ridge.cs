using System.Globalization;
using TensorKaczmarz.Checks;

namespace TensorKaczmarz;

/// <summary>
/// The penalty λ in ‖A∗X − B‖² + λ‖X‖²: a number, or a rule that takes it from the data. The default is no penalty.
/// </summary>
public readonly record struct Ridge
{
    private Ridge(RidgeRule rule, double value, double damping = 0)
    {
        Rule = rule;
        Value = value;
        Damping = damping;
    }

    /// <summary>Plain least squares.</summary>
    public static Ridge None => default;

    /// <summary>The λ that generalised cross-validation prefers.</summary>
    public static Ridge Auto { get; } = new(RidgeRule.CrossValidation, 0);

    internal RidgeRule Rule { get; }

    /// <summary>λ itself, or the noise deviation.</summary>
    internal double Value { get; }

    /// <summary>√λ if λ is given, or else 0. It is of the size of A's entries, so it fits a double where λ may not.</summary>
    internal double Damping { get; }

    /// <summary>Whether a double cannot hold this λ, so that <see cref="Value"/> is only the nearest one.</summary>
    internal bool IsOutOfRange => Rule == RidgeRule.Given && Damping != Math.Sqrt(Value);

    internal string OutOfRangeNote =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"The ridge that was used is ({Damping:G3})², which a double cannot hold, so it is reported as {Value:G3}."
        );

    /// <summary>A given λ.</summary>
    public static implicit operator Ridge(double lambda) => Of(lambda);

    /// <summary>A given λ.</summary>
    public static Ridge Of(double lambda) => new(RidgeRule.Given, Setting.NonNegative(lambda, "The ridge"), Math.Sqrt(lambda));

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

    /// <summary>The ridge that is <paramref name="lambda"/> once A has been divided by 2^exponent.</summary>
    internal static Ridge Scaled(double lambda, int exponent)
    {
        if (lambda == 0)
        {
            return None;
        }

        double nearest = Math.Clamp(Math.ScaleB(lambda, 2 * exponent), double.Epsilon, double.MaxValue);
        double damping = Math.Min(Math.ScaleB(Math.Sqrt(lambda), exponent), double.MaxValue);
        return new Ridge(RidgeRule.Given, nearest, damping);
    }

    /// <summary>The ridge whose square root is given.</summary>
    internal static Ridge OfDamping(double damping)
    {
        int exponent = Math.ILogB(damping);
        double root = Math.ScaleB(damping, -exponent);
        return Scaled(root * root, exponent);
    }
}
