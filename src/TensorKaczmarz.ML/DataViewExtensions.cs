using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>Moves tensors into and out of frames.</summary>
public static class DataViewExtensions
{
    /// <summary>A vector column with one row for each horizontal slice, the last index running fastest.</summary>
    public static VBufferDataFrameColumn<double> ToDataFrameColumn(this Tensor3 tensor, string name)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        return new(
            name,
            tensor.Values.Chunk(tensor.Columns * tensor.Depth).Select(slice => new VBuffer<double>(slice.Length, slice))
        );
    }

    /// <summary>A float or double column as a tensor with one horizontal slice for each row.</summary>
    /// <param name="data">The rows, all of which are read.</param>
    /// <param name="columnName">The column.</param>
    /// <param name="depth">The length of a tube. Null takes the last dimension of a column type that has several, or else 1.</param>
    public static Tensor3 ToTensor(this IDataView data, string columnName, int? depth = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        DataViewSchema.Column[] column = Schemas.Find(data.Schema, [columnName], "requested");
        using DataViewRowCursor cursor = data.GetRowCursor(column);
        var reader = new RowReader(cursor, column, allowMissing: true);
        List<double> values = [];
        while (cursor.MoveNext())
        {
            reader.Read();
            values.AddRange(reader.Values);
        }

        int width = reader.Values.Length,
            tube = depth ?? Schemas.LastDimension(column[0].Type) ?? 1;
        return width > 0 && tube > 0 && width % tube == 0
            ? new Tensor3([.. values], values.Count / width, width / tube, tube, TubeTransform.Fourier)
            : throw new ArgumentException(
                width == 0 ? "The data has no rows." : $"The {width} values in '{columnName}' do not divide into tubes of {tube}."
            );
    }
}
