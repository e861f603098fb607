using Microsoft.ML;
using Microsoft.ML.Runtime;
using TensorKaczmarz.Checks;
using TensorKaczmarz.Regression;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz.ML;

/// <summary>Learns X in A∗X ≈ B from one example a row. <c>ml.Transforms.TensorRegression</c> creates it.</summary>
public sealed class TensorRegressionEstimator : RegressionEstimator<TensorRegressionTransformer>
{
    internal TensorRegressionEstimator(
        IHostEnvironment? environment,
        RegressionSettings settings,
        int? samples,
        Solver? solver,
        SolveOptions? options
    )
        : base(
            environment,
            settings,
            windowed: false,
            samples is int given ? Setting.Positive(given, nameof(samples)) : null,
            solver,
            options
        )
    { }

    private protected override TensorRegressionTransformer Create(RegressionModel model) => new(Environment, model);
}

/// <summary>Writes input∗X for each row.</summary>
public sealed class TensorRegressionTransformer : RegressionTransformer
{
    internal TensorRegressionTransformer(IHostEnvironment? environment, RegressionModel model)
        : base(environment, model) { }

    private protected override PayloadKind Kind => PayloadKind.TensorRegression;

    /// <summary>A new model with the same ridge and bounds, from the default solver on all the examples so far and these.</summary>
    public TensorRegressionTransformer Update(IDataView moreExamples)
    {
        var estimator = new TensorRegressionEstimator(Environment, Model.Settings, Filter.Plan.Depth, null, null);
        return estimator.Fit(Statistics.Merge(estimator.Gather(moreExamples)));
    }

    private protected override INewValues Open(DataViewRow row, DataViewSchema.Column[] inputs, IDataView? source) =>
        new Prediction(ReaderOf(row, inputs), new RowProduct(Filter, 1));

    private sealed class Prediction(RowReader reader, RowProduct product) : INewValues, IDisposable
    {
        public ReadOnlySpan<double> Compute(int output)
        {
            if (reader.Read())
            {
                reader.Values.CopyTo(product.Input, 0);
                product.Run();
            }
            else
            {
                Array.Fill(product.Output, double.NaN);
            }

            return product.Output;
        }

        public void Dispose() => product.Dispose();
    }
}
