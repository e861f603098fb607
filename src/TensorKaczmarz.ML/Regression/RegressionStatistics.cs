using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>
/// What a regression needs of its data, in a size that does not grow with the rows. The statistics of separate shards
/// (sets of examples, or whole recordings) merge, in any order, into those of one pass over them all.
/// </summary>
public sealed class RegressionStatistics
{
    internal RegressionStatistics(ColumnLayout[] inputs, ColumnLayout[] labels, SufficientStatistics sums, long skipped) =>
        (Inputs, Labels, Sums, SkippedExamples) = (inputs, labels, sums, skipped);

    /// <summary>The examples, or windows, that are counted here.</summary>
    public long Examples => Sums.Examples;

    /// <summary>Those that were left out because they held a missing value.</summary>
    public long SkippedExamples { get; }

    /// <summary>A multichannel filter's offsets: the mean of each input channel, and then of each label. Empty for a plain regression.</summary>
    public IReadOnlyList<double> Means => Array.AsReadOnly(Sums.Means);

    internal ColumnLayout[] Inputs { get; }

    internal ColumnLayout[] Labels { get; }

    internal SufficientStatistics Sums { get; }

    internal bool Windowed => Sums.Means.Length > 0;

    internal int[] InputWidths => [.. Inputs.Select(column => column.Width)];

    private string Description =>
        $"{(Windowed ? "windows" : "examples")} of {Sums.Depth} samples from {string.Join(", ", Inputs.AsEnumerable())} to {string.Join(", ", Labels.AsEnumerable())}";

    /// <summary>Reads what <see cref="Save"/> wrote.</summary>
    /// <exception cref="InvalidDataException">The data is truncated, damaged, foreign or of a newer format.</exception>
    public static RegressionStatistics Load(Stream stream) =>
        ModelFormat.Read(stream, (kind, reader) =>
            kind == PayloadKind.Statistics
                ? Read(reader)
                : throw new InvalidDataException("This holds a model, not statistics. TensorTransformer.Load reads it.")
        );

    /// <summary>Writes the statistics in the library's own versioned format.</summary>
    public void Save(Stream stream) => ModelFormat.Write(stream, PayloadKind.Statistics, Write);

    /// <summary>[A B]ᵀ∗[A B] over all the examples, after the means are removed.</summary>
    public Tensor3 Gram() => Sums.Factor.MultiplyTransposed(Sums.Factor);

    /// <summary>The statistics of both shards together.</summary>
    /// <exception cref="ArgumentException">They were gathered from other columns or with other settings.</exception>
    public RegressionStatistics Merge(RegressionStatistics other)
    {
        ArgumentNullException.ThrowIfNull(other);
        return
            Inputs.SequenceEqual(other.Inputs)
            && Labels.SequenceEqual(other.Labels)
            && (Windowed, Sums.Depth) == (other.Windowed, other.Sums.Depth)
            ? new RegressionStatistics(Inputs, Labels, Sums.Merge(other.Sums), SkippedExamples + other.SkippedExamples)
            : throw new ArgumentException(
                $"Statistics of {Description} cannot merge with those of {other.Description}.",
                nameof(other)
            );
    }

    internal static RegressionStatistics Read(PayloadReader reader)
    {
        ColumnLayout ReadColumn() => new(reader.ReadText(), reader.ReadInt(), reader.ReadFlag());
        (ColumnLayout[] inputs, ColumnLayout[] labels) = (reader.ReadList(ReadColumn), reader.ReadList(ReadColumn));
        (long examples, long skipped, double[] means, Tensor3 factor) = (
            reader.ReadLong(),
            reader.ReadLong(),
            reader.ReadList(reader.ReadNumber),
            reader.ReadTensor()
        );
        long perChannel = means.Length > 0 ? 1 : factor.Depth;
        long Channels(ColumnLayout[] columns) => columns.Sum(column => column.Width / perChannel);
        PayloadReader.Require(
            inputs.Length > 0
                && labels.Length > 0
                && examples > 0
                && skipped >= 0
                && inputs
                    .Concat(labels)
                    .All(column => column.Width > 0 && column.Width % perChannel == 0 && (column.IsVector || column.Width == 1))
                && Channels(inputs) + Channels(labels) == factor.Columns
                && (means.Length == 0 || means.Length == factor.Columns),
            "the statistics"
        );
        return new RegressionStatistics(
            inputs,
            labels,
            new SufficientStatistics(factor, (int)Channels(inputs), examples, means),
            skipped
        );
    }

    internal void Write(PayloadWriter writer)
    {
        void WriteColumn(ColumnLayout column)
        {
            writer.WriteText(column.Name);
            writer.Write(column.Width);
            writer.Write(column.IsVector);
        }

        writer.WriteList(Inputs, WriteColumn);
        writer.WriteList(Labels, WriteColumn);
        writer.Write(Examples);
        writer.Write(SkippedExamples);
        writer.WriteList(Sums.Means, writer.Write);
        writer.WriteTensor(Sums.Factor);
    }

    internal bool IsFor(RegressionSettings settings, bool windowed, int? depth) =>
        Inputs.Select(column => column.Name).SequenceEqual(settings.Inputs)
        && Labels.Select(column => column.Name).SequenceEqual(settings.Labels)
        && Windowed == windowed
        && Sums.Depth == (depth ?? Sums.Depth);

    /// <inheritdoc/>
    public override string ToString() => $"{Examples} {Description}";
}

/// <summary>A column as it was when the data was read.</summary>
internal readonly record struct ColumnLayout(string Name, int Width, bool IsVector)
{
    public override string ToString() => IsVector ? $"{Name}[{Width}]" : Name;
}
