using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>Writes input∗X for each row.</summary>
public sealed class TensorRegressionTransformer : RegressionTransformer
{
    internal TensorRegressionTransformer(IHostEnvironment? environment, RegressionModel model)
        : base(environment, model) { }

    private protected override PayloadKind Kind => PayloadKind.TensorRegression;

    /// <summary>
    /// A new model with the same ridge and bounds, from the default solver on all the examples so far and these.
    /// </summary>
    public TensorRegressionTransformer Update(IDataView moreExamples)
    {
        int depth = Filter.Plan.Depth;
        var estimator = new TensorRegressionEstimator(Environment, Model.Settings, depth, solver: null, options: null);
        RegressionStatistics added = estimator.Gather(moreExamples);
        return estimator.Fit(Statistics.Merge(added));
    }

    private protected override ColumnMap Map(
        DataViewSchema schema,
        DataViewSchema.Column[] inputs,
        IEnumerable<(string, DataViewType)> outputs
    ) => new RowMap(schema, inputs, outputs, row => new Prediction(ReaderOf(row, inputs), new RowProduct(Filter, 1)));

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
