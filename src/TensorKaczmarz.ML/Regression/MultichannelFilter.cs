using Microsoft.ML;
using Microsoft.ML.Runtime;
using TensorKaczmarz.Checks;
using TensorKaczmarz.Regression;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz.ML;

/// <summary>Learns a filter from a recording with one row per time step. <c>ml.Transforms.MultichannelFilter</c> creates it.</summary>
public sealed class MultichannelFilterEstimator : RegressionEstimator<MultichannelFilterTransformer>
{
    internal MultichannelFilterEstimator(
        IHostEnvironment? environment,
        RegressionSettings settings,
        int window,
        Solver? solver,
        SolveOptions? options
    )
        : base(
            environment,
            settings,
            windowed: true,
            Setting.Require(window, window is > 0 and <= 1 << 20, nameof(window), "from 1 to 1048576"),
            solver,
            options
        )
    { }

    private protected override MultichannelFilterTransformer Create(RegressionModel model) => new(Environment, model);
}

/// <summary>Filters a recording of any length as it streams by, one output row for each input row.</summary>
public sealed class MultichannelFilterTransformer : RegressionTransformer
{
    internal MultichannelFilterTransformer(IHostEnvironment? environment, RegressionModel model)
        : base(environment, model) { }

    /// <summary>False: an output row depends on the rows around it.</summary>
    public override bool IsRowToRowMapper => false;

    private protected override PayloadKind Kind => PayloadKind.MultichannelFilter;

    /// <summary>A new model with the same ridge and bounds, from the default solver on all the recordings so far and this one.</summary>
    public MultichannelFilterTransformer Update(IDataView recording)
    {
        var estimator = new MultichannelFilterEstimator(Environment, Model.Settings, Filter.Plan.Depth, null, null);
        return estimator.Fit(Statistics.Merge(estimator.Gather(recording)));
    }

    private protected override INewValues Open(DataViewRow row, DataViewSchema.Column[] inputs, IDataView? source) =>
        new Filtering(this, row, source!.GetRowCursor(inputs.DistinctBy(column => column.Index)), inputs);

    /// <summary>Runs a cursor of its own ahead of the caller's.</summary>
    private sealed class Filtering : INewValues, IDisposable
    {
        private readonly DataViewRow row;
        private readonly DataViewRowCursor ahead;
        private readonly RowReader reader;
        private readonly OverlapAdd filter;
        private readonly int[] starts;
        private readonly double[] current;
        private long position = -1;

        public Filtering(
            MultichannelFilterTransformer owner,
            DataViewRow row,
            DataViewRowCursor ahead,
            DataViewSchema.Column[] inputs
        )
        {
            (this.row, this.ahead, reader) = (row, ahead, owner.ReaderOf(ahead, inputs));
            filter = new OverlapAdd(owner.Filter, owner.Statistics.Sums.Means, ReadAhead);
            int total = 0;
            starts = [0, .. owner.Statistics.Labels.Select(label => total += label.Width)];
            current = new double[total];
        }

        public ReadOnlySpan<double> Compute(int output)
        {
            for (long wanted = row.Position; position < wanted; position++)
            {
                ReadOnlySpan<double> next = filter.Next();
                (next.IsEmpty ? throw new InvalidOperationException("The data changed while it was being read.") : next).CopyTo(
                    current
                );
            }

            return current.AsSpan(starts[output]..starts[output + 1]);
        }

        public void Dispose()
        {
            filter.Dispose();
            ahead.Dispose();
        }

        private bool ReadAhead(Span<double> values)
        {
            if (!ahead.MoveNext())
            {
                return false;
            }

            bool whole = reader.Read();
            reader.Values.CopyTo(values);
            values[0] = whole ? values[0] : double.NaN;
            return true;
        }
    }
}
