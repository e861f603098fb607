using Microsoft.Data.Analysis;

namespace TensorKaczmarz.IO;

/// <summary>Reads all the rows of a table into a <see cref="DataFrame"/>.</summary>
internal static class RowFrame
{
    public static DataFrame Read(RowSource rows)
    {
        Filler[] fillers = [.. Enumerable.Range(0, rows.Columns.Count).Select(column => FillerOf(rows, column))];
        while (rows.MoveNext())
        {
            foreach (Filler filler in fillers)
            {
                filler.AppendCell();
            }
        }

        return new DataFrame(fillers.Select(filler => filler.Column));
    }

    private static Filler FillerOf(RowSource rows, int index)
    {
        string name = rows.Columns[index].Name;
        return Type.GetTypeCode(rows.Columns[index].Type) switch
        {
            TypeCode.Double => Numbers(new DoubleDataFrameColumn(name), rows, index),
            TypeCode.Single => Values(new SingleDataFrameColumn(name), rows, index),
            TypeCode.Decimal => Values(new DecimalDataFrameColumn(name), rows, index),
            TypeCode.SByte => Values(new SByteDataFrameColumn(name), rows, index),
            TypeCode.Byte => Values(new ByteDataFrameColumn(name), rows, index),
            TypeCode.Int16 => Values(new Int16DataFrameColumn(name), rows, index),
            TypeCode.UInt16 => Values(new UInt16DataFrameColumn(name), rows, index),
            TypeCode.Int32 => Values(new Int32DataFrameColumn(name), rows, index),
            TypeCode.UInt32 => Values(new UInt32DataFrameColumn(name), rows, index),
            TypeCode.Int64 => Values(new Int64DataFrameColumn(name), rows, index),
            TypeCode.UInt64 => Values(new UInt64DataFrameColumn(name), rows, index),
            TypeCode.Boolean => Values(new BooleanDataFrameColumn(name), rows, index),
            TypeCode.DateTime => Values(new DateTimeDataFrameColumn(name), rows, index),
            _ => Texts(new StringDataFrameColumn(name), rows, index),
        };
    }

    private static Filler Numbers(DoubleDataFrameColumn column, RowSource rows, int index) =>
        new(column, () => column.Append(NullIfMissing(rows.Number(index))));

    private static Filler Values<T>(PrimitiveDataFrameColumn<T> column, RowSource rows, int index)
        where T : unmanaged => new(column, () => column.Append((T?)rows.Value(index)));

    private static Filler Texts(StringDataFrameColumn column, RowSource rows, int index) =>
        new(column, () => column.Append(CellText.Of(rows.Value(index))));

    private static double? NullIfMissing(double number) => double.IsNaN(number) ? null : number;

    private sealed record Filler(DataFrameColumn Column, Action AppendCell);
}
