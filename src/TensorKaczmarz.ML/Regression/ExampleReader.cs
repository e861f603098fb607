using Microsoft.ML;
using Microsoft.ML.Data;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>
/// The one pass over the training data: rows in, statistics out, and the examples themselves if a solver needs them.
/// </summary>
/// <param name="settings">The columns.</param>
/// <param name="centering">The means to remove. With one for each channel, a row is a time step rather than an example.</param>
/// <param name="samples">The depth, if it was given.</param>
internal sealed class ExampleReader(RegressionSettings settings, Centering centering, int? samples)
{
    // Formatting a progress message allocates, so one is offered only now and then.
    private const int RowsBetweenProgress = 4096;

    private bool Windowed => centering == Centering.Channels;

    private string Noun => Windowed ? "windows" : "examples";

    public RegressionStatistics Read(IDataView data, List<double[]>? kept, FitLog log)
    {
        ArgumentNullException.ThrowIfNull(data);
        DataViewSchema.Column[] inputColumns = Schemas.Find(data.Schema, settings.Inputs, "input");
        DataViewSchema.Column[] labelColumns = Schemas.Find(data.Schema, settings.Labels, "label");
        DataViewSchema.Column[] columns = [.. inputColumns, .. labelColumns];
        int depth = samples ?? DepthOf(columns);

        using DataViewRowCursor cursor = RowReader.OpenCursor(data, columns);
        var reader = new RowReader(cursor, columns, settings.SkipMissing);
        if (!cursor.MoveNext())
        {
            throw RowReader.NoRows();
        }

        // The first row settles the widths of the columns.
        bool whole = reader.Read();
        ColumnLayout[] layout = [.. columns.Zip(reader.Widths, ColumnLayout.Of)];
        ColumnLayout[] inputs = layout[..inputColumns.Length];
        ColumnLayout[] labels = layout[inputColumns.Length..];
        int inputChannels = inputs.Sum(column => ChannelsOf(column, depth));
        int labelChannels = labels.Sum(column => ChannelsOf(column, depth));

        using var accumulator = new StatisticsAccumulator(inputChannels, labelChannels, depth, centering);
        WindowCutter? cutter = Windowed ? new WindowCutter(reader.Values.Length, depth) : null;
        long rows = 0;
        while (true)
        {
            Cancellation.Check();
            ReadOnlySpan<double> example = ExampleEndingAt(reader.Values, whole, cutter);
            if (!example.IsEmpty)
            {
                accumulator.Add(example);
                kept?.Add(example.ToArray());
            }

            rows++;
            if (rows % RowsBetweenProgress == 0)
            {
                log.Progress($"Read {rows:N0} rows.");
            }

            if (!cursor.MoveNext())
            {
                break;
            }

            whole = reader.Read();
        }

        long skipped = cutter is null ? rows - accumulator.Examples : cutter.Skipped;
        if (accumulator.Examples == 0)
        {
            throw TooFewRows(rows, skipped, depth);
        }

        LogCounts(log, rows, accumulator.Examples, skipped, depth);
        return new RegressionStatistics(inputs, labels, accumulator.Build(), skipped);
    }

    private static int DepthOf(DataViewSchema.Column[] columns)
    {
        foreach (DataViewSchema.Column column in columns)
        {
            if (Schemas.LastDimension(column.Type) is int depth)
            {
                return depth;
            }
        }

        return 1;
    }

    // The example that this row completes; empty if it completes none, or one with a missing value.
    private static ReadOnlySpan<double> ExampleEndingAt(double[] row, bool whole, WindowCutter? cutter)
    {
        if (cutter is not null)
        {
            return cutter.Add(row, !whole);
        }

        return whole ? row : ReadOnlySpan<double>.Empty;
    }

    private int ChannelsOf(ColumnLayout column, int depth)
    {
        if (Windowed)
        {
            return column.Width;
        }

        if (column.Width % depth != 0)
        {
            throw new ArgumentException(
                $"Column '{column.Name}' has {column.Width} values a row, which do not divide into channels of {depth} samples."
            );
        }

        return column.Width / depth;
    }

    private ArgumentException TooFewRows(long rows, long skipped, int depth)
    {
        if (skipped > 0)
        {
            string advice = Windowed ? " Try a shorter window." : "";
            return new ArgumentException($"Too few rows: each of the {skipped} {Noun} holds a missing value.{advice}");
        }

        return new ArgumentException(
            $"Too few rows: the data has {rows}, and one window takes {depth}. Give more rows or a shorter window."
        );
    }

    private void LogCounts(FitLog log, long rows, long examples, long skipped, int depth)
    {
        log.Info($"Read {rows:N0} rows into {examples:N0} {Noun} of {depth} samples.");
        if (skipped > 0)
        {
            log.Warning($"Left out {skipped:N0} {Noun} that hold missing values.");
        }
    }
}
