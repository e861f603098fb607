using Microsoft.ML;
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

    private protected override INewValues Open(DataViewRow row, DataViewSchema.Column[] inputs, IDataView? source) =>
        new Filtering(this, row, RowReader.OpenCursor(source!, inputs), inputs);

    /// <summary>Runs a cursor of its own ahead of the caller's.</summary>
    private sealed class Filtering : INewValues, IDisposable
    {
        private readonly DataViewRow row;
        private readonly DataViewRowCursor ahead;
        private readonly RowReader reader;
        private readonly OverlapAdd filter;

        // The output row at the present position, and where each of its columns starts and the last one ends.
        private readonly double[] current;
        private readonly int[] starts;
        private long position = -1;

        public Filtering(
            MultichannelFilterTransformer owner,
            DataViewRow row,
            DataViewRowCursor ahead,
            DataViewSchema.Column[] inputs
        )
        {
            this.row = row;
            this.ahead = ahead;
            reader = owner.ReaderOf(ahead, inputs);
            filter = new OverlapAdd(owner.Filter, owner.Statistics.Sums.Means, ReadAhead);
            starts = StartsOf(owner.Statistics.Labels);
            current = new double[starts[^1]];
        }

        public ReadOnlySpan<double> Compute(int output)
        {
            AdvanceTo(row.Position);
            return current.AsSpan(starts[output]..starts[output + 1]);
        }

        public void Dispose()
        {
            filter.Dispose();
            ahead.Dispose();
        }

        private static int[] StartsOf(ColumnLayout[] columns)
        {
            var starts = new int[columns.Length + 1];
            for (int i = 0; i < columns.Length; i++)
            {
                starts[i + 1] = starts[i] + columns[i].Width;
            }

            return starts;
        }

        private void AdvanceTo(long wanted)
        {
            while (position < wanted)
            {
                ReadOnlySpan<double> next = filter.Next();
                if (next.IsEmpty)
                {
                    throw new InvalidOperationException("The data changed while it was being read.");
                }

                next.CopyTo(current);
                position++;
            }
        }

        private bool ReadAhead(Span<double> values)
        {
            if (!ahead.MoveNext())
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
