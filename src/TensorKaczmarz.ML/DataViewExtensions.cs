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
        IEnumerable<double[]> slices = tensor.Values.Chunk(tensor.Columns * tensor.Depth);
        IEnumerable<VBuffer<double>> cells = slices.Select(slice => new VBuffer<double>(slice.Length, slice));
        return new VBufferDataFrameColumn<double>(name, cells);
    }

    /// <summary>A float or double column as a tensor with one horizontal slice for each row.</summary>
    /// <param name="data">The rows, all of which are read.</param>
    /// <param name="columnName">The column.</param>
    /// <param name="depth">
    /// The length of a tube. Null takes the last dimension of a column type that has several, or else 1.
    /// </param>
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

        int width = reader.Values.Length;
        if (width == 0)
        {
            throw new ArgumentException("The data has no rows.");
        }

        int tube = depth ?? Schemas.LastDimension(column[0].Type) ?? 1;
        if (tube <= 0 || width % tube != 0)
        {
            throw new ArgumentException($"The {width} values in '{columnName}' do not divide into tubes of {tube}.");
        }

        return new Tensor3([.. values], values.Count / width, width / tube, tube, TubeTransform.Fourier);
    }
}
