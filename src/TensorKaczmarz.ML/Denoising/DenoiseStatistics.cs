using System.Globalization;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.ML;

/// <summary>
/// What a denoiser needs of its recordings: sums and counts, in a size that has a bound however many rows and recordings there
/// are. Those of separate recordings merge, and their order changes nothing but round-off.
/// </summary>
public sealed class DenoiseStatistics
{
    private readonly string[] inputs;

    internal DenoiseStatistics(string[] inputs, RecordingSurvey survey)
    {
        this.inputs = inputs;
        Survey = survey;
    }

    /// <summary>The rows that were read, in all recordings.</summary>
    public long Rows => Survey.Summary.Rows;

    internal RecordingSurvey Survey { get; }

    /// <summary>Reads what <see cref="Save"/> wrote.</summary>
    /// <exception cref="InvalidDataException">The data is truncated, damaged, foreign or of a newer format.</exception>
    public static DenoiseStatistics Load(Stream stream) => ModelFormat.Read(stream, Read);

    /// <summary>Writes the statistics in the library's own versioned format.</summary>
    public void Save(Stream stream) => ModelFormat.Write(stream, PayloadKind.DenoiseStatistics, Write);

    /// <summary>The statistics of both. Neither is changed.</summary>
    /// <exception cref="ArgumentException">They were gathered from other columns, or with another rate or hum.</exception>
    public DenoiseStatistics Merge(DenoiseStatistics other)
    {
        ArgumentNullException.ThrowIfNull(other);
        if (other.DifferenceFrom(inputs, Survey.Rate, Survey.Hum) is { } difference)
        {
            throw new ArgumentException($"These statistics cannot merge: the others were gathered {difference}.", nameof(other));
        }

        return new DenoiseStatistics(inputs, Survey.Merge(other.Survey));
    }

    /// <inheritdoc/>
    public override string ToString() => $"{Rows} rows from {Quoted(inputs)}";

    /// <summary>How these were gathered otherwise than with the given settings, or null if they were not.</summary>
    internal string? DifferenceFrom(string[] columns, double? rate, double? hum)
    {
        if (!inputs.SequenceEqual(columns))
        {
            return $"from the columns {Quoted(inputs)}, and not from {Quoted(columns)}";
        }

        if (Survey.Rate != rate)
        {
            return $"with {Setting("rate", Survey.Rate)}, and not with {Setting("rate", rate)}";
        }

        return Survey.Hum == hum ? null : $"with {Setting("hum", Survey.Hum)}, and not with {Setting("hum", hum)}";
    }

    private static string Quoted(string[] names) => string.Join(", ", names.Select(name => $"'{name}'"));

    private static string Setting(string name, double? hertz) =>
        hertz is null ? $"no {name} given" : string.Create(CultureInfo.InvariantCulture, $"a {name} of {hertz} Hz");

    private static DenoiseStatistics Read(PayloadKind kind, PayloadReader reader)
    {
        if (kind != PayloadKind.DenoiseStatistics)
        {
            throw new InvalidDataException("This does not hold the statistics of a denoiser.");
        }

        string[] inputs = ColumnNames.Checked(reader.ReadList(reader.ReadText), "inputs");
        return new DenoiseStatistics(inputs, reader.ReadRecordingSurvey(inputs.Length));
    }

    private void Write(PayloadWriter writer)
    {
        writer.WriteList(inputs, writer.WriteText);
        writer.WriteRecordingSurvey(Survey);
    }
}
