using System.Globalization;

namespace TensorKaczmarz.ML;

/// <summary>How well one output is predicted: a scalar column, or one value of a vector column.</summary>
public sealed class OutputMetrics
{
    internal OutputMetrics(string name, double rootMeanSquaredError, double meanAbsoluteError, double deviation)
    {
        Name = name;
        RootMeanSquaredError = rootMeanSquaredError;
        MeanAbsoluteError = meanAbsoluteError;
        double unexplained = rootMeanSquaredError / deviation;
        RSquared = deviation > 0 ? 1 - (unexplained * unexplained) : double.NaN;
    }

    /// <summary>The label column, with the position if it is a vector, as in <c>Label[3]</c>.</summary>
    public string Name { get; }

    /// <summary>1 − the squared error over the label's variance. NaN if the label is constant.</summary>
    public double RSquared { get; }

    /// <summary>The root of the mean of (score − label)².</summary>
    public double RootMeanSquaredError { get; }

    /// <summary>The mean of |score − label|.</summary>
    public double MeanAbsoluteError { get; }

    /// <summary>A one-line report.</summary>
    public override string ToString() =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{Name}: R² {RSquared:0.0000}, RMS error {RootMeanSquaredError:G4}, mean absolute error {MeanAbsoluteError:G4}"
        );
}
