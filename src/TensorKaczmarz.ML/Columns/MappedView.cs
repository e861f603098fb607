using Microsoft.ML;

namespace TensorKaczmarz.ML;

/// <summary>The lazy result of <c>Transform</c>: nothing is read or computed until a cursor asks for a value.</summary>
internal sealed class MappedView(IDataView source, ColumnMap map) : IDataView
{
    public bool CanShuffle => map.RowsStandAlone && source.CanShuffle;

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
        if (!map.RowsStandAlone)
        {
            return [GetRowCursor(active)];
        }

        DataViewRowCursor[] cursors = source.GetRowCursorSet(map.GetDependencies(active), n, CanShuffle ? rand : null);
        return [.. cursors.Select(cursor => map.Extend(cursor, active))];
    }
}
