using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>Filters a recording of any length as it streams by, one output row for each input row.</summary>
public sealed class MultichannelFilterTransformer : RegressionTransformer
{
    internal MultichannelFilterTransformer(IHostEnvironment? environment, RegressionModel model)
        : base(environment, model) { }

    /// <summary>False: an output row depends on the rows around it.</summary>
    public override bool IsRowToRowMapper => false;

    private protected override PayloadKind Kind => PayloadKind.MultichannelFilter;

    /// <summary>
    /// A new model with the same ridge and bounds, from the default solver on all the recordings so far and this one.
    /// </summary>
    public MultichannelFilterTransformer Update(IDataView recording)
    {
        int depth = Filter.Plan.Depth;
        var estimator = new MultichannelFilterEstimator(Environment, Model.Settings, depth, solver: null, options: null);
        RegressionStatistics added = estimator.Gather(recording);
        return estimator.Fit(Statistics.Merge(added));
    }

    private protected override ColumnMap Map(
        DataViewSchema schema,
        DataViewSchema.Column[] inputs,
        IEnumerable<(string, DataViewType)> outputs
    ) => new StreamMap(schema, inputs, outputs, rows => new Filtering(this, rows, inputs));

    private sealed class Filtering : IStreamedValues, IDisposable
    {
        private readonly LookAhead rows;
        private readonly RowReader reader;
        private readonly OverlapAdd filter;

        // The output row at the present position, and where each of its columns starts and the last one ends.
        private readonly double[] current;
        private readonly int[] starts;

        public Filtering(MultichannelFilterTransformer owner, LookAhead rows, DataViewSchema.Column[] inputs)
        {
            this.rows = rows;
            reader = owner.ReaderOf(rows.Source, inputs);
            filter = new OverlapAdd(owner.Filter, owner.Statistics.Sums.Means, ReadAhead);
            starts = StartsOf(owner.Statistics.Labels);
            current = new double[starts[^1]];
        }

        public bool MoveNext()
        {
            ReadOnlySpan<double> next = filter.Next();
            next.CopyTo(current);
            return !next.IsEmpty;
        }

        public ReadOnlySpan<double> Compute(int output) => current.AsSpan(starts[output]..starts[output + 1]);

        public void Dispose() => filter.Dispose();

        private static int[] StartsOf(ColumnLayout[] columns)
        {
            var starts = new int[columns.Length + 1];
            for (int i = 0; i < columns.Length; i++)
            {
                starts[i + 1] = starts[i] + columns[i].Width;
            }

            return starts;
        }

        private bool ReadAhead(Span<double> values)
        {
            if (!rows.ReadNext())
            {
                return false;
            }

            bool whole = reader.Read();
            reader.Values.CopyTo(values);
            if (!whole)
            {
                // The filter knows a row with a missing value by its first entry.
                values[0] = double.NaN;
            }

            return true;
        }
    }
}
