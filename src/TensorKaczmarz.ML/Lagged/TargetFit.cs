using System.Globalization;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>What a lagged filter took for one target, and how well it predicted stretches of time that were held back.</summary>
public sealed class TargetFit
{
    internal TargetFit(string name, TargetScore score)
    {
        Name = name;
        Score = score;
    }

    /// <summary>The label column, with an index if that is a vector.</summary>
    public string Name { get; }

    /// <summary>The earlier rows that it uses.</summary>
    public int Past => Score.Past;

    /// <summary>The later rows that it uses.</summary>
    public int Future => Score.Future;

    /// <summary>λ if that was given. A chosen ridge is a share of each input's own sum of squares.</summary>
    public double Ridge => Score.Ridge;

    /// <summary>The share of the target's variance within its recordings that was predicted.</summary>
    public double RSquared => Score.RSquared;

    /// <summary>The root-mean-square error, in the target's unit.</summary>
    public double Error => Score.Error;

    internal TargetScore Score { get; }

    /// <inheritdoc/>
    public override string ToString() =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{Name}: held-back R² {RSquared:0.0000}, error {Error:G3}; {Past} past and {Future} future rows, ridge {Ridge:G3}"
        );
}
