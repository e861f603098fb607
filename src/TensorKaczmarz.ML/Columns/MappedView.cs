using Microsoft.ML;

namespace TensorKaczmarz.ML;

/// <summary>The lazy result of <c>Transform</c>: nothing is read or computed until a cursor asks for a value.</summary>
/// <param name="source">The input.</param>
/// <param name="map">The new columns.</param>
/// <param name="rowsStandAlone">False if a row's output depends on its neighbours, so that rows must stay in order and together.</param>
internal sealed class MappedView(IDataView source, ColumnMap map, bool rowsStandAlone) : IDataView
{
    public bool CanShuffle => rowsStandAlone && source.CanShuffle;

    public DataViewSchema Schema => map.OutputSchema;

    public long? GetRowCount() => source.GetRowCount();

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null)
    {
        DataViewSchema.Column[] active = [.. columnsNeeded ?? []];
        return map.Extend(source.GetRowCursor(map.GetDependencies(active), CanShuffle ? rand : null), active);
    }

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null)
    {
        DataViewSchema.Column[] active = [.. columnsNeeded ?? []];
        return rowsStandAlone
            ?
            [
                .. source
                    .GetRowCursorSet(map.GetDependencies(active), n, CanShuffle ? rand : null)
                    .Select(cursor => map.Extend(cursor, active)),
            ]
            : [GetRowCursor(active)];
    }
}
