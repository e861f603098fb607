using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>
/// What a lagged filter needs of its recordings, in a size that has a bound however many rows they have. Those of separate
/// recordings merge, in any order, into those of one pass over them all.
/// </summary>
public sealed class LaggedStatistics
{
    internal LaggedStatistics(FilterColumns columns, RecordingSums sums, GatherReport report)
    {
        Columns = columns;
        Sums = sums;
        Report = report;
    }

    /// <summary>The rows whose targets are counted here.</summary>
    public long RowsUsed => Sums.Examples;

    /// <summary>The others: those too near an end or a long gap, and those whose targets are missing or were left out.</summary>
    public long RowsSkipped => Report.Rows - RowsUsed;

    internal FilterColumns Columns { get; }

    internal RecordingSums Sums { get; }

    internal GatherReport Report { get; }

    /// <summary>Reads what <see cref="Save"/> wrote.</summary>
    /// <exception cref="InvalidDataException">The data is truncated, damaged, foreign or of a newer format.</exception>
    public static LaggedStatistics Load(Stream stream) => ModelFormat.Read(stream, Read);

    /// <summary>Writes the statistics in the library's own versioned format.</summary>
    public void Save(Stream stream) => ModelFormat.Write(stream, PayloadKind.LaggedStatistics, Write);

    /// <summary>The statistics of both. If one reaches fewer past or future rows, so does the result.</summary>
    /// <exception cref="ArgumentException">They were gathered from other columns.</exception>
    public LaggedStatistics Merge(LaggedStatistics other)
    {
        ArgumentNullException.ThrowIfNull(other);
        if (!Columns.Matches(other.Columns))
        {
            throw new ArgumentException(
                $"Statistics from {Columns} cannot merge with those from {other.Columns}.",
                nameof(other)
            );
        }

        return new LaggedStatistics(Columns, Sums.Merge(other.Sums), Report.Merge(other.Report));
    }

    /// <inheritdoc/>
    public override string ToString() =>
        $"{RowsUsed} rows from {Columns}, with {Sums.Shape.Past} past and {Sums.Shape.Future} future rows";

    private static LaggedStatistics Read(PayloadKind kind, PayloadReader reader)
    {
        if (kind != PayloadKind.LaggedStatistics)
        {
            throw new InvalidDataException("This does not hold the statistics of a lagged filter.");
        }

        RecordingSums sums = reader.ReadRecordingSums();
        var columns = FilterColumns.Read(reader, sums.Shape.Inputs, sums.Shape.Outputs);
        return new LaggedStatistics(columns, sums, GatherReport.Read(reader));
    }

    private void Write(PayloadWriter writer)
    {
        writer.WriteRecordingSums(Sums);
        Columns.Write(writer);
        Report.Write(writer);
    }
}
