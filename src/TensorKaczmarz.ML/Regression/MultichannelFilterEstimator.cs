using Microsoft.ML.Runtime;
using TensorKaczmarz.Checks;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>
/// Learns a filter from a recording with one row per time step. <c>ml.Transforms.MultichannelFilter</c> creates it.
/// </summary>
public sealed class MultichannelFilterEstimator : RegressionEstimator<MultichannelFilterTransformer>
{
    // A window is held in memory whole, so its length is capped.
    private const int LongestWindow = 1 << 20;

    internal MultichannelFilterEstimator(
        IHostEnvironment? environment,
        RegressionSettings settings,
        int window,
        Solver? solver,
        SolveOptions? options
    )
        : base(environment, settings, Centering.Channels, CheckedWindow(window), solver, options) { }

    private protected override MultichannelFilterTransformer Create(RegressionModel model) => new(Environment, model);

    private static int CheckedWindow(int window) =>
        Setting.Require(window, window is > 0 and <= LongestWindow, nameof(window), $"from 1 to {LongestWindow}");
}
