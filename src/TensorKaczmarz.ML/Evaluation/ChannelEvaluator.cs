using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>The one pass that compares score columns with their label columns.</summary>
internal static class ChannelEvaluator
{
    public static ChannelMetrics Evaluate(IDataView data, string[] labelNames, string[] scoreNames)
    {
        DataViewSchema.Column[] labels = Schemas.Find(data.Schema, labelNames, "label");
        DataViewSchema.Column[] scores = Schemas.Find(data.Schema, scoreNames, "score");
        DataViewSchema.Column[] columns = [.. labels, .. scores];
        RequirePairedWidths(columns, [.. columns.Select(column => Schemas.Width(column.Type))]);

        using DataViewRowCursor cursor = RowReader.OpenCursor(data, columns);
        var reader = new RowReader(cursor, columns, allowMissing: true);
        if (!cursor.MoveNext())
        {
            throw RowReader.NoRows();
        }

        // The first row settles the widths that the types leave open.
        bool whole = reader.Read();
        RequirePairedWidths(columns, [.. reader.Widths.Cast<int?>()]);
        string[] names = [.. labels.Zip(reader.Widths, OutputNames).SelectMany(column => column)];
        OutputTally[] tallies = [.. names.Select(_ => new OutputTally())];

        long used = 0;
        long skipped = 0;
        while (true)
        {
            if (whole)
            {
                AddRow(tallies, reader.Values);
                used++;
            }
            else
            {
                skipped++;
            }

            if (!cursor.MoveNext())
            {
                break;
            }

            whole = reader.Read();
        }

        if (used == 0)
        {
            throw new ArgumentException($"Too few rows: each of the {skipped} has a label or a score that is missing (NaN).");
        }

        return new ChannelMetrics(names, tallies, used, skipped);
    }

    // A row holds all the labels, and then all the scores.
    private static void AddRow(OutputTally[] tallies, double[] row)
    {
        for (int output = 0; output < tallies.Length; output++)
        {
            tallies[output].Add(row[output], row[tallies.Length + output]);
        }
    }

    private static IEnumerable<string> OutputNames(DataViewSchema.Column label, int width)
    {
        if (label.Type is not VectorDataViewType)
        {
            return [label.Name];
        }

        return Enumerable.Range(0, width).Select(position => $"{label.Name}[{position}]");
    }

    private static void RequirePairedWidths(DataViewSchema.Column[] columns, int?[] widths)
    {
        int pairs = columns.Length / 2;
        for (int label = 0; label < pairs; label++)
        {
            int score = pairs + label;
            if (widths[label] is int labelWidth && widths[score] is int scoreWidth && labelWidth != scoreWidth)
            {
                throw new ArgumentOutOfRangeException(
                    null,
                    $"The label column '{columns[label].Name}' has {labelWidth} values a row, "
                        + $"but its score column '{columns[score].Name}' has {scoreWidth}."
                );
            }
        }
    }
}
