using Microsoft.ML.Runtime;
using TensorKaczmarz.Checks;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>Learns X in A∗X ≈ B from one example a row. <c>ml.Transforms.TensorRegression</c> creates it.</summary>
public sealed class TensorRegressionEstimator : RegressionEstimator<TensorRegressionTransformer>
{
    internal TensorRegressionEstimator(
        IHostEnvironment? environment,
        RegressionSettings settings,
        Centering centering,
        int? samples,
        Solver? solver,
        SolveOptions? options
    )
        : base(environment, settings, centering, CheckedSamples(samples), solver, options) { }

    private protected override TensorRegressionTransformer Create(RegressionModel model) => new(Environment, model);

    private static int? CheckedSamples(int? samples) => samples is int given ? Setting.Positive(given, nameof(samples)) : null;
}
