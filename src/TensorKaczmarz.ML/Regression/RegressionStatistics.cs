using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>
/// What a regression needs of its data, in a size that does not grow with the rows. The statistics of separate shards
/// (sets of examples, or whole recordings) merge, in any order, into those of one pass over them all.
/// </summary>
public sealed class RegressionStatistics
{
    // Stands before means that are of each value. In version 1 the count of the means stands there, which is never negative.
    private const int InterceptMarker = -1;

    internal RegressionStatistics(ColumnLayout[] inputs, ColumnLayout[] labels, SufficientStatistics sums, long skipped)
    {
        Inputs = inputs;
        Labels = labels;
        Sums = sums;
        SkippedExamples = skipped;
    }

    /// <summary>The examples, or windows, that are counted here.</summary>
    public long Examples => Sums.Examples;

    /// <summary>Those that were left out because they held a missing value.</summary>
    public long SkippedExamples { get; }

    /// <summary>
    /// The means that were removed, of the inputs and then of the labels: one for each channel of a multichannel filter,
    /// and one for each value of a regression with an intercept. Empty for a plain regression.
    /// </summary>
    public IReadOnlyList<double> Means => Array.AsReadOnly(Sums.Means);

    internal ColumnLayout[] Inputs { get; }

    internal ColumnLayout[] Labels { get; }

    internal SufficientStatistics Sums { get; }

    internal bool Windowed => Sums.Centering == Centering.Channels;

    internal int[] InputWidths => [.. Inputs.Select(column => column.Width)];

    private string Description
    {
        get
        {
            string noun = Windowed ? "windows" : "examples";
            string inputs = string.Join(", ", Inputs.AsEnumerable());
            string labels = string.Join(", ", Labels.AsEnumerable());
            string intercept = Sums.Centering == Centering.Values ? " with an intercept" : "";
            return $"{noun} of {Sums.Depth} samples from {inputs} to {labels}{intercept}";
        }
    }

    /// <summary>Reads what <see cref="Save"/> wrote.</summary>
    /// <exception cref="InvalidDataException">The data is truncated, damaged, foreign or of a newer format.</exception>
    public static RegressionStatistics Load(Stream stream) => ModelFormat.Read(stream, ReadBody);

    /// <summary>Writes the statistics in the library's own versioned format.</summary>
    public void Save(Stream stream) => ModelFormat.Write(stream, PayloadKind.Statistics, Write);

    /// <summary>[A B]ᵀ∗[A B] over all the examples, after the means are removed.</summary>
    public Tensor3 Gram() => Sums.Factor.MultiplyTransposed(Sums.Factor);

    /// <summary>The statistics of both shards together.</summary>
    /// <exception cref="ArgumentException">They were gathered from other columns or with other settings.</exception>
    public RegressionStatistics Merge(RegressionStatistics other)
    {
        ArgumentNullException.ThrowIfNull(other);
        bool sameColumns = Inputs.SequenceEqual(other.Inputs) && Labels.SequenceEqual(other.Labels);
        bool sameExamples = Sums.Centering == other.Sums.Centering && Sums.Depth == other.Sums.Depth;
        if (!sameColumns || !sameExamples)
        {
            throw new ArgumentException(
                $"Statistics of {Description} cannot merge with those of {other.Description}.",
                nameof(other)
            );
        }

        return new RegressionStatistics(Inputs, Labels, Sums.Merge(other.Sums), SkippedExamples + other.SkippedExamples);
    }

    internal static RegressionStatistics Read(PayloadReader reader)
    {
        ColumnLayout[] inputs = reader.ReadList(() => ColumnLayout.Read(reader));
        ColumnLayout[] labels = reader.ReadList(() => ColumnLayout.Read(reader));
        long examples = reader.ReadLong();
        long skipped = reader.ReadLong();
        (Centering centering, double[] means) = ReadMeans(reader);
        Tensor3 factor = reader.ReadTensor();

        // A row of a recording holds one sample of each channel, and an example holds all of them.
        long channelLength = centering == Centering.Channels ? 1 : factor.Depth;
        long inputChannels = inputs.Sum(column => column.Width / channelLength);
        long labelChannels = labels.Sum(column => column.Width / channelLength);

        bool countsFit = inputs.Length > 0 && labels.Length > 0 && examples > 0 && skipped >= 0;
        bool columnsFit = inputs.Concat(labels).All(column => column.HoldsChannelsOf(channelLength));
        bool factorFits = inputChannels + labelChannels == factor.Columns;
        bool meansFit = means.Length == SufficientStatistics.CountMeans(centering, factor.Columns, factor.Depth);
        PayloadReader.Require(countsFit && columnsFit && factorFits && meansFit, "the statistics");

        var sums = new SufficientStatistics(factor, (int)inputChannels, examples, centering, means);
        return new RegressionStatistics(inputs, labels, sums, skipped);
    }

    internal void Write(PayloadWriter writer)
    {
        writer.WriteList(Inputs, column => column.Write(writer));
        writer.WriteList(Labels, column => column.Write(writer));
        writer.Write(Examples);
        writer.Write(SkippedExamples);
        if (Sums.Centering == Centering.Values)
        {
            writer.Version = 2;
            writer.Write(InterceptMarker);
        }

        writer.WriteList(Sums.Means, writer.Write);
        writer.WriteTensor(Sums.Factor);
    }

    internal bool IsFor(RegressionSettings settings, Centering centering, int? depth) =>
        Inputs.Select(column => column.Name).SequenceEqual(settings.Inputs)
        && Labels.Select(column => column.Name).SequenceEqual(settings.Labels)
        && Sums.Centering == centering
        && (depth is null || depth == Sums.Depth);

    /// <inheritdoc/>
    public override string ToString() => $"{Examples} {Description}";

    private static (Centering Centering, double[] Means) ReadMeans(PayloadReader reader)
    {
        bool hasIntercept = reader.SkipMarker(InterceptMarker);
        double[] means = reader.ReadList(reader.ReadNumber);
        if (hasIntercept)
        {
            return (Centering.Values, means);
        }

        return (means.Length > 0 ? Centering.Channels : Centering.None, means);
    }

    private static RegressionStatistics ReadBody(PayloadKind kind, PayloadReader reader)
    {
        if (kind == PayloadKind.LaggedStatistics)
        {
            throw new InvalidDataException("These are the statistics of a lagged filter. LaggedStatistics.Load reads them.");
        }

        if (kind != PayloadKind.Statistics)
        {
            throw new InvalidDataException("This holds a model, not statistics. TensorTransformer.Load reads it.");
        }

        return Read(reader);
    }
}
