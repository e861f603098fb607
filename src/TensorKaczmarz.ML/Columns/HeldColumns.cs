using System.Reflection;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>The cells of one column that have been read from a source, and not yet handed on.</summary>
internal interface IHeldColumn
{
    /// <summary>Queues the cell of the source's current row.</summary>
    void Hold();

    /// <summary>Makes the oldest queued cell the current one.</summary>
    void Release();
}

/// <summary>Holds a column whose type is known only at run time.</summary>
internal static class HeldColumns
{
    public static IHeldColumn Of(DataViewRow source, DataViewSchema.Column column)
    {
        string name = column.Type is VectorDataViewType ? nameof(OfVectors) : nameof(OfValues);
        MethodInfo generic = typeof(HeldColumns).GetMethod(name, BindingFlags.Static | BindingFlags.NonPublic)!;
        MethodInfo typed = generic.MakeGenericMethod(Schemas.ItemType(column.Type).RawType);
        return typed.CreateDelegate<Func<DataViewRow, DataViewSchema.Column, IHeldColumn>>()(source, column);
    }

    private static HeldValues<T> OfValues<T>(DataViewRow source, DataViewSchema.Column column) =>
        new(source.GetGetter<T>(column));

    private static HeldVectors<T> OfVectors<T>(DataViewRow source, DataViewSchema.Column column) =>
        new(source.GetGetter<VBuffer<T>>(column));
}

/// <summary>A held column whose cells are read as <typeparamref name="TCell"/>.</summary>
internal abstract class HeldColumn<TCell> : IHeldColumn
{
    public abstract void Hold();

    public abstract void Release();

    /// <summary>The getter of the current cell.</summary>
    public abstract void Get(ref TCell cell);
}

internal sealed class HeldValues<T>(ValueGetter<T> read) : HeldColumn<T>
{
    private readonly Func<T, T>? copy = LastingCopy<T>.Make;
    private readonly Queue<T> waiting = new();
    private T borrowed = default!;
    private T current = default!;

    public override void Hold()
    {
        if (copy is not null)
        {
            read(ref borrowed);
            waiting.Enqueue(copy(borrowed));
            return;
        }

        // A getter may refill an object that it is handed, so it is handed none.
        T fresh = default!;
        read(ref fresh);
        waiting.Enqueue(fresh);
    }

    public override void Release() => current = waiting.Dequeue();

    public override void Get(ref T cell) => cell = current;
}

internal sealed class HeldVectors<T>(ValueGetter<VBuffer<T>> read) : HeldColumn<VBuffer<T>>
{
    private readonly Func<T, T>? copyItem = LastingCopy<T>.Make;
    private readonly Queue<VBuffer<T>> waiting = new();
    private readonly Stack<VBuffer<T>> spares = new();
    private VBuffer<T> borrowed;
    private VBuffer<T> current;

    public override void Hold()
    {
        // A source may hand out its own storage, and refill it for the next row.
        read(ref borrowed);
        spares.TryPop(out VBuffer<T> own);
        borrowed.CopyTo(ref own);
        if (copyItem is not null)
        {
            foreach (ref T item in VBufferEditor.CreateFromBuffer(ref own).Values)
            {
                item = copyItem(item);
            }
        }

        waiting.Enqueue(own);
    }

    public override void Release()
    {
        spares.Push(current);
        current = waiting.Dequeue();
    }

    public override void Get(ref VBuffer<T> cell) => current.CopyTo(ref cell);
}
