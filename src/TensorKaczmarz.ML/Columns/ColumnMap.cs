using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>The values of a transformer's new columns, for one cursor or one mapped row.</summary>
internal interface INewValues
{
    /// <summary>The values of one new column in the current row.</summary>
    ReadOnlySpan<double> Compute(int output);
}

/// <summary>A transformer bound to one input schema: the columns it reads, those it adds, and how their values are made.</summary>
internal sealed class ColumnMap : IRowToRowMapper
{
    private readonly Func<DataViewRow, INewValues> open;

    public ColumnMap(
        DataViewSchema schema,
        DataViewSchema.Column[] inputs,
        IEnumerable<(string Name, DataViewType Type)> outputs,
        Func<DataViewRow, INewValues> open
    )
    {
        (InputSchema, Inputs, this.open) = (schema, inputs, open);
        var builder = new DataViewSchema.Builder();
        builder.AddColumns(schema);
        foreach ((string name, DataViewType type) in outputs)
        {
            builder.AddColumn(name, type);
        }

        OutputSchema = builder.ToSchema();
    }

    public DataViewSchema InputSchema { get; }

    public DataViewSchema OutputSchema { get; }

    public DataViewSchema.Column[] Inputs { get; }

    public IEnumerable<DataViewSchema.Column> GetDependencies(IEnumerable<DataViewSchema.Column> dependingColumns)
    {
        HashSet<int> needed = [.. dependingColumns.Select(column => column.Index)];
        needed.UnionWith(needed.Any(index => index >= InputSchema.Count) ? Inputs.Select(column => column.Index) : []);
        return InputSchema.Where(column => needed.Contains(column.Index));
    }

    public DataViewRow GetRow(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns) =>
        Extend(input, activeColumns);

    /// <summary>The input with the new columns. It moves when the input does, and moves the input if that is a cursor.</summary>
    public DataViewRowCursor Extend(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns) =>
        new ExtendedRow(this, input, [.. activeColumns.Select(column => column.Index)]);

    private sealed class ExtendedRow(ColumnMap map, DataViewRow input, HashSet<int> active) : DataViewRowCursor
    {
        private INewValues? values;

        public override DataViewSchema Schema => map.OutputSchema;

        public override long Position => input.Position;

        public override long Batch => input.Batch;

        public override bool MoveNext() => ((DataViewRowCursor)input).MoveNext();

        public override ValueGetter<DataViewRowId> GetIdGetter() => input.GetIdGetter();

        public override bool IsColumnActive(DataViewSchema.Column column) => active.Contains(column.Index);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            if (!IsColumnActive(column))
            {
                throw new InvalidOperationException($"Column '{column.Name}' was not requested when this cursor was opened.");
            }

            DataViewType type = Schema[column.Index].Type,
                item = Schemas.ItemType(type);
            Delegate getter =
                item == NumberDataViewType.Double ? Getter<double>(column.Index, type)
                : item == NumberDataViewType.Single ? Getter<float>(column.Index, type)
                : input.GetGetter<TValue>(input.Schema[column.Index]);
            return getter as ValueGetter<TValue>
                ?? throw new InvalidOperationException(
                    $"Column '{column.Name}' holds {type}, which cannot be read as {typeof(TValue)}."
                );
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
            {
                (values as IDisposable)?.Dispose();
                input.Dispose();
            }

            base.Dispose(disposing);
        }

        private Delegate Getter<T>(int index, DataViewType type)
            where T : struct, INumberBase<T>
        {
            int output = index - map.InputSchema.Count;
            if (output < 0)
            {
                return type is VectorDataViewType
                    ? Copying(input.GetGetter<VBuffer<T>>(input.Schema[index]))
                    : input.GetGetter<T>(input.Schema[index]);
            }

            INewValues source = values ??= map.open(input);
            if (type is not VectorDataViewType)
            {
                return new ValueGetter<T>((ref T value) => value = T.CreateTruncating(source.Compute(output)[0]));
            }

            return new ValueGetter<VBuffer<T>>(
                (ref VBuffer<T> vector) =>
                {
                    ReadOnlySpan<double> computed = source.Compute(output);
                    VBufferEditor<T> editor = VBufferEditor.Create(ref vector, computed.Length);
                    for (int i = 0; i < computed.Length; i++)
                    {
                        editor.Values[i] = T.CreateTruncating(computed[i]);
                    }

                    vector = editor.Commit();
                }
            );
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
    }
}
