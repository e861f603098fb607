using Parquet;
using Parquet.Schema;

namespace TensorKaczmarz.IO;

/// <summary>Gathers one column of a row group, for Parquet.Net to encode.</summary>
internal abstract class ColumnBatch
{
    public abstract DataField Field { get; }

    /// <summary>Sentences for the user on what the format could not keep.</summary>
    public virtual IEnumerable<string> Notes => [];

    public static ColumnBatch For(TableColumn column) =>
        Type.GetTypeCode(column.Type) switch
        {
            TypeCode.Double => new DoubleBatch(column.Name),
            TypeCode.Single => new ValueBatch<float>(column.Name),
            TypeCode.SByte => new ValueBatch<sbyte>(column.Name),
            TypeCode.Byte => new ValueBatch<byte>(column.Name),
            TypeCode.Int16 => new ValueBatch<short>(column.Name),
            TypeCode.UInt16 => new ValueBatch<ushort>(column.Name),
            TypeCode.Int32 => new ValueBatch<int>(column.Name),
            TypeCode.UInt32 => new ValueBatch<uint>(column.Name),
            TypeCode.Int64 => new ValueBatch<long>(column.Name),
            TypeCode.UInt64 => new ValueBatch<ulong>(column.Name),
            TypeCode.Boolean => new ValueBatch<bool>(column.Name),
            TypeCode.DateTime => new TimeBatch(column.Name),
            _ => new TextBatch(column.Name),
        };

    public abstract void Add(RowSource rows, int column);

    /// <summary>Encodes what has been gathered, and forgets it.</summary>
    public abstract Task FlushAsync(ParquetRowGroupWriter group);
}

internal class ValueBatch<T>(string name) : ColumnBatch
    where T : struct
{
    private T?[] values = new T?[1];
    private int count;

    public override DataField Field { get; } = new(name, typeof(T), isNullable: true);

    public override void Add(RowSource rows, int column) => Append((T?)rows.Value(column));

    public override Task FlushAsync(ParquetRowGroupWriter group)
    {
        var gathered = new ReadOnlyMemory<T?>(values, 0, count);
        count = 0;
        return group.WriteAsync(Field, gathered);
    }

    protected void Append(T? value)
    {
        if (count == values.Length)
        {
            Array.Resize(ref values, 2 * count);
        }

        values[count] = value;
        count++;
    }
}

/// <summary>A batch that takes new numbers, of which NaN is a missing one.</summary>
internal interface INumberBatch
{
    void Add(double number);
}

internal sealed class FloatBatch(string name) : ValueBatch<float>(name), INumberBatch
{
    public void Add(double number) => Append(double.IsNaN(number) ? null : (float)number);
}

internal sealed class DoubleBatch(string name) : ValueBatch<double>(name), INumberBatch
{
    public override void Add(RowSource rows, int column) => Add(rows.Number(column));

    public void Add(double number) => Append(double.IsNaN(number) ? null : number);
}

internal sealed class TextBatch(string name) : ValueBatch<ReadOnlyMemory<char>>(name)
{
    public override void Add(RowSource rows, int column) => Append(CellText.Of(rows.Value(column))?.AsMemory());
}

/// <summary>Times in microseconds, which span every year. The first row group settles whether they are marked as UTC.</summary>
internal sealed class TimeBatch(string name) : ValueBatch<DateTime>(name)
{
    private readonly string columnName = name;
    private DataField? settled;
    private bool isUtc = true;
    private long cut;

    public override DataField Field =>
        settled ??= new DateTimeDataField(columnName, DateTimeFormat.Timestamp, isUtc, DateTimeTimeUnit.Micros, isNullable: true);

    public override IEnumerable<string> Notes =>
        cut == 0 ? [] : [$"Column '{columnName}' is written in whole microseconds, which shortens {cut} of its times."];

    public override void Add(RowSource rows, int column)
    {
        if (rows.Value(column) is not DateTime time)
        {
            Append(null);
            return;
        }

        isUtc &= time.Kind == DateTimeKind.Utc;
        cut += time.Nanosecond == 0 ? 0 : 1;

        // The library would shift a local time to UTC.
        Append(DateTime.SpecifyKind(time, DateTimeKind.Unspecified));
    }
}
