using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>Writes input∗X for each row, plus the intercept if it has one.</summary>
public sealed class TensorRegressionTransformer : RegressionTransformer
{
    internal TensorRegressionTransformer(IHostEnvironment? environment, RegressionModel model)
        : base(environment, model) { }

    /// <summary>
    /// A copy of the C in input∗X + C, of shape 1 × output channels × samples.
    /// It is zero unless <see cref="TensorRegressionOptions.Intercept"/> was set.
    /// </summary>
    public Tensor3 Intercept
    {
        get
        {
            SufficientStatistics sums = Statistics.Sums;
            if (sums.Centering == Centering.None)
            {
                return new Tensor3(1, sums.Outputs, sums.Depth);
            }

            (Tensor3 meanInput, Tensor3 meanLabel) = sums.Split(sums.Means);
            return meanLabel - (meanInput * Model.Result.Solution);
        }
    }

    private protected override PayloadKind Kind => PayloadKind.TensorRegression;

    /// <summary>
    /// A new model from the default solver on all the examples so far and these.
    /// It has the same ridge and bounds, and an intercept if this one has.
    /// </summary>
    public TensorRegressionTransformer Update(IDataView moreExamples)
    {
        SufficientStatistics sums = Statistics.Sums;
        var estimator = new TensorRegressionEstimator(
            Environment,
            Model.Settings,
            sums.Centering,
            sums.Depth,
            solver: null,
            options: null
        );
        RegressionStatistics added = estimator.Gather(moreExamples);
        TensorRegressionTransformer updated = estimator.Fit(Statistics.Merge(added));

        // Loaded statistics cannot tell whether they need an intercept, so the advice that was saved with them stands.
        bool adviceStands = sums.PlainMean.Length == 0 && Model.Result.Notes.Contains(RegressionModel.InterceptAdvice);
        if (!adviceStands)
        {
            return updated;
        }

        SolveResult result = updated.Model.Result;
        result = result with { Notes = [.. result.Notes, RegressionModel.InterceptAdvice] };
        return new TensorRegressionTransformer(Environment, updated.Model with { Result = result });
    }

    private protected override ColumnMap Map(
        DataViewSchema schema,
        DataViewSchema.Column[] inputs,
        IEnumerable<(string, DataViewType)> outputs
    )
    {
        double[] means = Statistics.Sums.Means;
        return new RowMap(schema, inputs, outputs, row => new Prediction(ReaderOf(row, inputs), new(Filter, rows: 1), means));
    }

    private sealed class Prediction(RowReader reader, RowProduct product, double[] means) : INewValues, IDisposable
    {
        public ReadOnlySpan<double> Compute(int output)
        {
            if (reader.Read())
            {
                reader.Values.CopyTo(product.Input, 0);
                Predict();
            }
            else
            {
                Array.Fill(product.Output, double.NaN);
            }

            return product.Output;
        }

        public void Dispose() => product.Dispose();

        private void Predict()
        {
            if (means.Length == 0)
            {
                product.Run();
                return;
            }

            // (input − mean input)∗X + mean label is input∗X + C, without the digits that large offsets would cancel.
            int inputLength = product.Input.Length;
            Entrywise.Add(product.Input, means.AsSpan(..inputLength), -1);
            product.Run();
            Entrywise.Add(product.Output, means.AsSpan(inputLength..), 1);
        }
    }
}
