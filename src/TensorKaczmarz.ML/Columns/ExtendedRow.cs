using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>An input row with the new columns of a <see cref="ColumnMap"/> after its own.</summary>
/// <param name="map">The columns.</param>
/// <param name="input">This row moves when that does, and moves it if it is a cursor.</param>
/// <param name="active">The indices of the columns that may be read.</param>
/// <param name="values">The new columns; null if none is active.</param>
internal sealed class ExtendedRow(ColumnMap map, DataViewRow input, HashSet<int> active, INewValues? values) : DataViewRowCursor
{
    private bool disposed;

    public override DataViewSchema Schema => map.OutputSchema;

    public override long Position => input.Position;

    public override long Batch => input.Batch;

    public override bool MoveNext()
    {
        RequireOpen();
        return ((DataViewRowCursor)input).MoveNext();
    }

    public override ValueGetter<DataViewRowId> GetIdGetter()
    {
        RequireOpen();
        return WhileOpen(input.GetIdGetter());
    }

    public override bool IsColumnActive(DataViewSchema.Column column) => active.Contains(column.Index);

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
    {
        RequireOpen();
        if (!IsColumnActive(column))
        {
            throw new InvalidOperationException($"Column '{column.Name}' was not requested when this cursor was opened.");
        }

        DataViewType type = Schema[column.Index].Type;
        if (AnyGetter<TValue>(column.Index, type) is not ValueGetter<TValue> getter)
        {
            throw Schemas.WrongType(Schema[column.Index], typeof(TValue));
        }

        // The getters of the new columns check for themselves, which saves a call for each value.
        return column.Index < map.InputSchema.Count ? WhileOpen(getter) : getter;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing && !disposed)
        {
            disposed = true;
            (values as IDisposable)?.Dispose();
            input.Dispose();
        }

        base.Dispose(disposing);
    }

    private ValueGetter<T> NewScalarGetter<T>(INewValues source, int output)
        where T : struct, INumberBase<T>
    {
        return (ref T value) =>
        {
            RequireOpen();
            value = T.CreateTruncating(source.Compute(output)[0]);
        };
    }

    private ValueGetter<VBuffer<T>> NewVectorGetter<T>(INewValues source, int output)
        where T : struct, INumberBase<T>
    {
        return (ref VBuffer<T> vector) =>
        {
            RequireOpen();
            ReadOnlySpan<double> computed = source.Compute(output);
            VBufferEditor<T> editor = VBufferEditor.Create(ref vector, computed.Length);
            for (int i = 0; i < computed.Length; i++)
            {
                editor.Values[i] = T.CreateTruncating(computed[i]);
            }

            vector = editor.Commit();
        };
    }

    // A DataFrame hands out its own storage. A caller who then reused that buffer would write into the user's frame.
    private static ValueGetter<VBuffer<T>> Copying<T>(ValueGetter<VBuffer<T>> getter)
    {
        VBuffer<T> borrowed = default;
        return (ref VBuffer<T> vector) =>
        {
            getter(ref borrowed);
            borrowed.CopyTo(ref vector);
        };
    }

    private void RequireOpen() => ObjectDisposedException.ThrowIf(disposed, typeof(DataViewRow));

    // The buffers behind a getter go back to the pool with its row, and may belong to someone else by now.
    private ValueGetter<T> WhileOpen<T>(ValueGetter<T> getter)
    {
        return (ref T value) =>
        {
            RequireOpen();
            getter(ref value);
        };
    }

    private Delegate AnyGetter<TValue>(int index, DataViewType type)
    {
        DataViewType item = Schemas.ItemType(type);
        if (item == NumberDataViewType.Double)
        {
            return NumberGetter<double>(index, type);
        }

        if (item == NumberDataViewType.Single)
        {
            return NumberGetter<float>(index, type);
        }

        // New columns hold numbers, so this one is the input's.
        return input.GetGetter<TValue>(input.Schema[index]);
    }

    private Delegate NumberGetter<T>(int index, DataViewType type)
        where T : struct, INumberBase<T>
    {
        bool isVector = type is VectorDataViewType;
        if (index < map.InputSchema.Count)
        {
            DataViewSchema.Column column = input.Schema[index];
            return isVector ? Copying(input.GetGetter<VBuffer<T>>(column)) : input.GetGetter<T>(column);
        }

        int output = index - map.InputSchema.Count;
        return isVector ? NewVectorGetter<T>(values!, output) : NewScalarGetter<T>(values!, output);
    }
}
