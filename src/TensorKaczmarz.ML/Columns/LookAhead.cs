using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>
/// Lets a transformer read ahead of its caller on the source's one cursor. The cells that the caller wants passed through
/// are held until the caller reaches their row, so memory follows the distance between the two.
/// </summary>
internal sealed class LookAhead
{
    private readonly HeldColumn<DataViewRowId> ids;
    private readonly Dictionary<int, IHeldColumn> byIndex;
    private readonly IHeldColumn[] held;

    public LookAhead(DataViewRowCursor source, IEnumerable<DataViewSchema.Column> passedThrough)
    {
        Source = source;
        ids = new HeldValues<DataViewRowId>(source.GetIdGetter());
        byIndex = passedThrough.ToDictionary(column => column.Index, column => HeldColumns.Of(source, column));
        held = [ids, .. byIndex.Values];
    }

    /// <summary>The row that was read last. Only <see cref="ReadNext"/> may move it.</summary>
    public DataViewRowCursor Source { get; }

    public ValueGetter<DataViewRowId> IdGetter => ids.Get;

    /// <summary>Moves the source on, and holds its new row. Returns false at the end.</summary>
    public bool ReadNext()
    {
        if (!Source.MoveNext())
        {
            return false;
        }

        foreach (IHeldColumn column in held)
        {
            column.Hold();
        }

        return true;
    }

    /// <summary>Makes the oldest held row the one that the getters give.</summary>
    public void Release()
    {
        foreach (IHeldColumn column in held)
        {
            column.Release();
        }
    }

    public bool Holds(DataViewSchema.Column column) => byIndex.ContainsKey(column.Index);

    public ValueGetter<T> GetterOf<T>(DataViewSchema.Column column)
    {
        if (byIndex[column.Index] is not HeldColumn<T> cells)
        {
            throw Schemas.WrongType(column, typeof(T));
        }

        return cells.Get;
    }
}
