using System.Reflection;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>Tells where one recording ends and the next begins, by a column of any scalar type.</summary>
internal sealed class GroupWatch
{
    // So many recordings of one row on end are rows that were mixed up.
    private const int MostSingleRowRuns = 8;

    private readonly DataViewRow row;
    private readonly string name = "";
    private readonly Func<bool> hasChanged;
    private long rows;
    private int singleRowRuns;
    private long runStart;

    /// <param name="row">A cursor on which the column is active.</param>
    /// <param name="column">Without one, all the rows are one recording.</param>
    public GroupWatch(DataViewRow row, DataViewSchema.Column? column)
    {
        this.row = row;
        hasChanged = () => false;
        if (column is { } given)
        {
            name = given.Name;
            hasChanged = ChangesOf(row, given);
        }
    }

    /// <summary>The column, if the data has it.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It holds vectors.</exception>
    public static DataViewSchema.Column? Find(DataViewSchema schema, string? name)
    {
        DataViewSchema.Column? column = name is null ? null : schema.GetColumnOrNull(name);
        if (column?.Type is VectorDataViewType)
        {
            throw new ArgumentOutOfRangeException(null, $"The group column '{name}' holds vectors, not single values.");
        }

        return column;
    }

    public static ArgumentOutOfRangeException Missing(string name, IEnumerable<string> present) =>
        new(null, $"The group column '{name}' is not in the data. Its columns are: {string.Join(", ", present)}.");

    /// <summary>Whether the cursor's row is the first of a recording. It must be asked once for each row.</summary>
    /// <exception cref="ArgumentException">The groups' rows are interleaved.</exception>
    public bool StartsRecording()
    {
        bool starts = hasChanged() || rows == 0;
        if (starts)
        {
            singleRowRuns = rows - runStart == 1 ? singleRowRuns + 1 : 0;
            runStart = rows;
        }

        rows++;
        if (singleRowRuns == MostSingleRowRuns)
        {
            throw new ArgumentException(
                $"The group column '{name}' changes with every row, up to row {row.Position}. A recording's rows must follow "
                    + "one another, so sort the data by group, and within each by time."
            );
        }

        return starts;
    }

    private static Func<bool> ChangesOf(DataViewRow row, DataViewSchema.Column column)
    {
        if (column.Type is TextDataViewType)
        {
            return ChangesOfText(row.GetGetter<ReadOnlyMemory<char>>(column));
        }

        MethodInfo generic = typeof(GroupWatch).GetMethod(nameof(ChangesOfValue), BindingFlags.Static | BindingFlags.NonPublic)!;
        MethodInfo typed = generic.MakeGenericMethod(column.Type.RawType);
        return typed.CreateDelegate<Func<DataViewRow, DataViewSchema.Column, Func<bool>>>()(row, column);
    }

    private static Func<bool> ChangesOfText(ValueGetter<ReadOnlyMemory<char>> getter)
    {
        string last = "";
        ReadOnlyMemory<char> cell = default;
        return () =>
        {
            getter(ref cell);
            if (cell.Span.SequenceEqual(last))
            {
                return false;
            }

            // A source may refill the memory behind a cell.
            last = new string(cell.Span);
            return true;
        };
    }

    private static Func<bool> ChangesOfValue<T>(DataViewRow row, DataViewSchema.Column column)
    {
        ValueGetter<T> getter = row.GetGetter<T>(column);
        T last = default!;
        return () =>
        {
            T cell = default!;
            getter(ref cell);
            bool hasChanged = !EqualityComparer<T>.Default.Equals(cell, last);
            last = cell;
            return hasChanged;
        };
    }
}
