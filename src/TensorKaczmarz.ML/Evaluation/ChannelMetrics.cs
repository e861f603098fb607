using System.Globalization;

namespace TensorKaczmarz.ML;

/// <summary>How well scores match labels, overall and for each output. <c>ml.Regression.EvaluateChannels</c> gives it.</summary>
public sealed class ChannelMetrics
{
    private readonly OutputMetrics overall;

    internal ChannelMetrics(IEnumerable<string> names, OutputTally[] tallies, long rows, long skippedRows)
    {
        Rows = rows;
        SkippedRows = skippedRows;
        Outputs = [.. names.Zip(tallies, Summarize)];

        double rootCount = Math.Sqrt(tallies.Length);
        double error = SquareSum.RootOf(tallies.Select(tally => tally.RootMeanSquaredError)) / rootCount;
        double deviation = SquareSum.RootOf(tallies.Select(tally => tally.Deviation)) / rootCount;
        overall = new OutputMetrics("Overall", error, tallies.Average(tally => tally.MeanAbsoluteError), deviation);
    }

    /// <summary>
    /// 1 − the outputs' total squared error over their total variance, each about its own mean.
    /// So an output counts in proportion to its variance. NaN if every label is constant.
    /// </summary>
    public double RSquared => overall.RSquared;

    /// <summary>The root of the mean of (score − label)², over all the outputs.</summary>
    public double RootMeanSquaredError => overall.RootMeanSquaredError;

    /// <summary>The mean of |score − label|, over all the outputs.</summary>
    public double MeanAbsoluteError => overall.MeanAbsoluteError;

    /// <summary>One for each scalar column and for each value of a vector column, in the order of the labels.</summary>
    public IReadOnlyList<OutputMetrics> Outputs { get; }

    /// <summary>The rows that were used.</summary>
    public long Rows { get; }

    /// <summary>The rows that were left out because a label or a score was NaN.</summary>
    public long SkippedRows { get; }

    /// <summary>A one-line report.</summary>
    public override string ToString() =>
        string.Create(CultureInfo.InvariantCulture, $"{overall} ({Rows} rows used, {SkippedRows} skipped)");

    private static OutputMetrics Summarize(string name, OutputTally tally) =>
        new(name, tally.RootMeanSquaredError, tally.MeanAbsoluteError, tally.Deviation);
}
