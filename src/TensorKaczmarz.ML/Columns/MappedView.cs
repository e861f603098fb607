using Microsoft.ML;

namespace TensorKaczmarz.ML;

/// <summary>The lazy result of <c>Transform</c>: nothing is read or computed until a cursor asks for a value.</summary>
/// <param name="source">The input.</param>
/// <param name="map">The new columns.</param>
/// <param name="rowsStandAlone">
/// False if a row's output depends on its neighbours, so that rows must stay in order and together.
/// </param>
internal sealed class MappedView(IDataView source, ColumnMap map, bool rowsStandAlone) : IDataView
{
    public bool CanShuffle => rowsStandAlone && source.CanShuffle;

    public DataViewSchema Schema => map.OutputSchema;

    public long? GetRowCount() => source.GetRowCount();

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null)
    {
        DataViewSchema.Column[] active = [.. columnsNeeded ?? []];
        DataViewRowCursor cursor = source.GetRowCursor(map.GetDependencies(active), CanShuffle ? rand : null);
        return map.Extend(cursor, active);
    }

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null)
    {
        DataViewSchema.Column[] active = [.. columnsNeeded ?? []];
        if (!rowsStandAlone)
        {
            return [GetRowCursor(active)];
        }

        DataViewRowCursor[] cursors = source.GetRowCursorSet(map.GetDependencies(active), n, CanShuffle ? rand : null);
        return [.. cursors.Select(cursor => map.Extend(cursor, active))];
    }
}
