using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>Turns the value that marks a gap into NaN, comparing it in each column's own precision.</summary>
internal sealed class ColumnGaps(DataViewSchema.Column[] columns, double? missing)
{
    private readonly double[] markers =
    [
        .. from column in columns
        let marker = missing ?? double.NaN
        select Schemas.ItemType(column.Type) == NumberDataViewType.Single ? (float)marker : marker,
    ];

    /// <param name="row">The values of each column in turn, all of one length.</param>
    public void Mark(Span<double> row)
    {
        int width = row.Length / markers.Length;
        for (int column = 0; missing is not null && column < markers.Length; column++)
        {
            row.Slice(column * width, width).Replace(markers[column], double.NaN);
        }
    }
}
