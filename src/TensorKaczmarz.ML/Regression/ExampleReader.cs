using Microsoft.ML;
using Microsoft.ML.Data;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>The one pass over the training data: rows in, statistics out, and the examples themselves if a solver needs them.</summary>
/// <param name="settings">The columns.</param>
/// <param name="windowed">Whether a row is a time step rather than an example.</param>
/// <param name="samples">The depth, if it was given.</param>
internal sealed class ExampleReader(RegressionSettings settings, bool windowed, int? samples)
{
    public RegressionStatistics Read(IDataView data, List<double[]>? kept, FitLog log, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(data);
        DataViewSchema.Column[] columns =
        [
            .. Schemas.Find(data.Schema, settings.Inputs, "input"),
            .. Schemas.Find(data.Schema, settings.Labels, "label"),
        ];
        int depth = samples
            ?? columns.Select(column => Schemas.LastDimension(column.Type)).FirstOrDefault(last => last is not null)
            ?? 1;
        using DataViewRowCursor cursor = data.GetRowCursor(columns.DistinctBy(column => column.Index));
        var reader = new RowReader(cursor, columns, settings.SkipMissing);
        if (!cursor.MoveNext())
        {
            throw new ArgumentException("Too few rows: the data has none.");
        }

        bool whole = reader.Read();
        ColumnLayout[] layout =
        [
            .. columns.Zip(reader.Widths, (column, width) =>
                new ColumnLayout(column.Name, width, column.Type is VectorDataViewType)
            ),
        ];
        (ColumnLayout[] inputs, ColumnLayout[] labels) = (layout[..settings.Inputs.Length], layout[settings.Inputs.Length..]);
        using var accumulator = new StatisticsAccumulator(
            Channels(inputs, depth),
            Channels(labels, depth),
            depth,
            centered: windowed
        );
        WindowCutter? cutter = windowed ? new WindowCutter(reader.Values.Length, depth) : null;
        long rows = 0;
        for (bool more = true; more; whole = (more = cursor.MoveNext()) && reader.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<double> example =
                cutter is not null ? cutter.Add(reader.Values, !whole)
                : whole ? reader.Values
                : [];
            if (!example.IsEmpty)
            {
                accumulator.Add(example);
                kept?.Add(example.ToArray());
            }

            if (++rows % 4096 == 0)
            {
                log.Progress($"Read {rows:N0} rows.");
            }
        }

        long skipped = cutter?.Skipped ?? rows - accumulator.Examples;
        string noun = windowed ? "windows" : "examples";
        if (accumulator.Examples == 0)
        {
            throw new ArgumentException(
                skipped > 0
                    ? $"Too few rows: each of the {skipped} {noun} holds a missing value.{(windowed ? " Try a shorter window." : "")}"
                    : $"Too few rows: the data has {rows}, and one window takes {depth}. Give more rows or a shorter window."
            );
        }

        log.Info($"Read {rows:N0} rows into {accumulator.Examples:N0} {noun} of {depth} samples.");
        if (skipped > 0)
        {
            log.Warning($"Left out {skipped:N0} {noun} that hold missing values.");
        }

        return new RegressionStatistics(inputs, labels, accumulator.Build(), skipped);
    }

    private int Channels(ColumnLayout[] columns, int depth) =>
        columns.Sum(column =>
            windowed ? column.Width
            : column.Width % depth == 0 ? column.Width / depth
            : throw new ArgumentException(
                $"Column '{column.Name}' has {column.Width} values a row, which do not divide into channels of {depth} samples."
            )
        );
}
