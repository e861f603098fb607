using Microsoft.ML;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.ML;

/// <summary>Scalar columns as the channels of one long signal.</summary>
internal static class Recording
{
    /// <summary>Every row, one column after the other.</summary>
    public static double[] Read(IDataView data, DataViewSchema.Column[] columns, bool takesGaps)
    {
        using DataViewRowCursor cursor = RowReader.OpenCursor(data, columns);
        return Read(cursor, columns, takesGaps, cursor.MoveNext);
    }

    /// <summary>The same, from a row that something else moves.</summary>
    public static double[] Read(DataViewRow row, DataViewSchema.Column[] columns, bool takesGaps, Func<bool> moveNext)
    {
        int[] widths = [.. columns.Select(_ => 1)];
        var reader = new RowReader(row, columns, takesGaps, widths);
        List<double>[] channels = [.. columns.Select(_ => new List<double>())];
        while (moveNext())
        {
            Cancellation.Check();
            reader.Read();
            for (int i = 0; i < channels.Length; i++)
            {
                channels[i].Add(reader.Values[i]);
            }
        }

        return [.. channels.SelectMany(channel => channel)];
    }
}
