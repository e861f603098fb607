using Microsoft.ML;
using Microsoft.ML.Data;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.ML;

/// <summary>Input columns as channels: scalars of one recording, or vectors of one array in each row.</summary>
internal static class ChannelColumns
{
    private const int RowsBetweenReports = 8192;

    /// <param name="names">Of the columns.</param>
    /// <param name="isScalar">For each.</param>
    /// <param name="hasShape">Whether axes or lengths were given.</param>
    /// <exception cref="ArgumentOutOfRangeException">They are of both kinds, or are scalars that were given a shape.</exception>
    public static bool AreScalars(string[] names, bool[] isScalar, bool hasShape)
    {
        int scalar = Array.IndexOf(isScalar, true);
        int vector = Array.IndexOf(isScalar, false);
        if (scalar >= 0 && vector >= 0)
        {
            throw new ArgumentOutOfRangeException(
                null,
                $"The input columns are channels, so they must be alike, but '{names[scalar]}' holds scalars "
                    + $"and '{names[vector]}' vectors."
            );
        }

        if (scalar >= 0 && hasShape)
        {
            throw new ArgumentOutOfRangeException(
                null,
                $"The input column '{names[scalar]}' holds scalars, so a row is a time step and has no axes or lengths."
            );
        }

        return scalar >= 0;
    }

    /// <summary>Reads the names of the outputs, and those of as many inputs.</summary>
    public static (string[] Outputs, string[] Inputs) ReadNames(PayloadReader reader)
    {
        string[] outputs = ColumnNames.Checked(reader.ReadList(reader.ReadText), "outputs");
        string[] inputs = ColumnNames.Checked(reader.ReadList(reader.ReadText), "inputs");
        ColumnNames.RequireOneEach(outputs, inputs, "input");
        return (outputs, inputs);
    }

    public static void RequireScalars(DataViewSchema.Column[] columns)
    {
        int vector = Array.FindIndex(columns, column => column.Type is VectorDataViewType);
        if (vector >= 0)
        {
            throw new ArgumentOutOfRangeException(
                null,
                $"The input column '{columns[vector].Name}' holds vectors, but the model was fitted on scalars."
            );
        }
    }

    /// <summary>Moves a fit's cursor on, with reports. It refuses data that has no rows.</summary>
    public static Func<bool> Reporting(DataViewRowCursor cursor, long? expectedRows, FitLog log, Action<double>? onProgress)
    {
        long rows = 0;
        return () =>
        {
            bool more = cursor.MoveNext();
            if (!more && rows == 0)
            {
                throw RowReader.NoRows();
            }

            if (more && rows % RowsBetweenReports == 0)
            {
                log.Progress($"Read {rows} rows.");
                onProgress?.Invoke(expectedRows > rows ? (double)rows / expectedRows.Value : 0);
            }

            rows += more ? 1 : 0;
            return more;
        };
    }

    /// <summary>Scalar columns as the rows of a recording.</summary>
    public static NextRow RowsOf(DataViewRow row, DataViewSchema.Column[] columns, Func<bool> moveNext, IDataView? source = null)
    {
        var reader = new RowReader(row, columns, allowMissing: true, [.. columns.Select(_ => 1)], source)
        {
            InfinityIsMissing = true,
        };
        return values =>
        {
            if (!moveNext())
            {
                return false;
            }

            reader.Read();
            reader.Values.CopyTo(values);
            return true;
        };
    }
}
