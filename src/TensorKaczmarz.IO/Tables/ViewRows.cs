using System.Globalization;
using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace TensorKaczmarz.IO;

/// <summary>The rows of a program's own <see cref="IDataView"/>, such as a DataFrame, from one cursor.</summary>
internal sealed class ViewRows : RowSource
{
    private readonly DataViewRowCursor cursor;
    private readonly Func<object?>[] readers;

    public ViewRows(IDataView view, double? rate, IReadOnlyDictionary<string, string>? units)
    {
        DataViewSchema.Column[] shown = [.. view.Schema.Where(column => !column.IsHidden)];
        string[] names = ColumnNaming.Unique([.. shown.Select(column => column.Name)]);
        Columns = [.. shown.Select((column, i) => new TableColumn(names[i], TypeOf(column), UnitOf(column, units)))];
        Rate = rate;
        cursor = view.GetRowCursor(shown);
        readers = [.. shown.Select(column => ReaderOf(view, column))];
    }

    public override IReadOnlyList<TableColumn> Columns { get; }

    public override double? Rate { get; }

    public override bool MoveNext() => cursor.MoveNext();

    public override double Number(int column) => Convert.ToDouble(Value(column) ?? double.NaN, CultureInfo.InvariantCulture);

    public override object? Value(int column)
    {
        object? value = readers[column]();
        return value is double.NaN or float.NaN ? null : value;
    }

    public override void Dispose() => cursor.Dispose();

    private static string UnitOf(DataViewSchema.Column column, IReadOnlyDictionary<string, string>? units) =>
        units?.GetValueOrDefault(column.Name) ?? "";

    private static Type TypeOf(DataViewSchema.Column column)
    {
        Type type = column.Type.RawType;
        if (type == typeof(ReadOnlyMemory<char>))
        {
            return typeof(string);
        }

        if (Type.GetTypeCode(type) is TypeCode.Object or TypeCode.Char or TypeCode.Decimal or TypeCode.String)
        {
            throw new ArgumentException($"Column '{column.Name}' is {column.Type}, which a table file cannot hold.");
        }

        return type;
    }

    private Func<object?> ReaderOf(IDataView view, DataViewSchema.Column column)
    {
        // A DataFrame's cursor gives zero for a null, so its cells are taken from the frame itself.
        if (view is DataFrame frame)
        {
            DataFrameColumn cells = frame.Columns[column.Index];
            Type type = TypeOf(column);
            return () => cells[cursor.Position] is { } cell ? Convert.ChangeType(cell, type, CultureInfo.InvariantCulture) : null;
        }

        return Type.GetTypeCode(column.Type.RawType) switch
        {
            TypeCode.Double => Reader<double>(column),
            TypeCode.Single => Reader<float>(column),
            TypeCode.SByte => Reader<sbyte>(column),
            TypeCode.Byte => Reader<byte>(column),
            TypeCode.Int16 => Reader<short>(column),
            TypeCode.UInt16 => Reader<ushort>(column),
            TypeCode.Int32 => Reader<int>(column),
            TypeCode.UInt32 => Reader<uint>(column),
            TypeCode.Int64 => Reader<long>(column),
            TypeCode.UInt64 => Reader<ulong>(column),
            TypeCode.Boolean => Reader<bool>(column),
            TypeCode.DateTime => Reader<DateTime>(column),
            _ => AsText(Reader<ReadOnlyMemory<char>>(column)),
        };
    }

    private static Func<object?> AsText(Func<object?> read) => () => read()?.ToString();

    private Func<object?> Reader<T>(DataViewSchema.Column column)
        where T : struct
    {
        ValueGetter<T> get = cursor.GetGetter<T>(column);
        T value = default;
        return () =>
        {
            get(ref value);
            return value;
        };
    }
}
