namespace TensorKaczmarz.IO;

/// <summary>A column that is not nested, with what it holds.</summary>
internal sealed record ParquetColumn(TableColumn Shown, ParquetField Field, ColumnKind Kind);

/// <summary>One pass over a Parquet file. A column is decoded only if it is asked for, and then a page at a time.</summary>
/// <remarks>An infinite value is missing, as in a CSV file, and is counted in <c>infinite</c>.</remarks>
internal sealed class ParquetRows(string path, ParquetFooter footer, ParquetColumn[] columns, SampleCounts infinite) : RowSource
{
    private readonly FileStream file = InputFile.OpenRaw(path);
    private readonly IChunkCells?[] cells = new IChunkCells?[columns.Length];
    private readonly long[] infiniteSoFar = new long[columns.Length];
    private readonly long[] lastInfiniteRow = new long[columns.Length];
    private int group;
    private long rowInGroup = -1;
    private long rowsRead;

    public override IReadOnlyList<TableColumn> Columns { get; } = [.. columns.Select(column => column.Shown)];

    public override double Progress => (double)rowsRead / Math.Max(1, footer.Rows);

    public override bool MoveNext()
    {
        FileCancellation.Check();
        if (rowsRead == footer.Rows)
        {
            return false;
        }

        rowsRead++;
        rowInGroup++;
        if (rowInGroup == footer.Groups[group].Rows)
        {
            group++;
            rowInGroup = 0;
            Array.Clear(cells);
        }

        return true;
    }

    public override double Number(int column)
    {
        try
        {
            return FiniteOrMissing(column, CellsOf(column).Number(rowInGroup));
        }
        catch (InvalidDataException error)
        {
            throw Placed(column, error);
        }
    }

    public override object? Value(int column)
    {
        try
        {
            object? value = CellsOf(column).Value(rowInGroup);
            return value switch
            {
                double wide when double.IsNaN(FiniteOrMissing(column, wide)) => null,
                float narrow when double.IsNaN(FiniteOrMissing(column, narrow)) => null,
                _ => value,
            };
        }
        catch (InvalidDataException error)
        {
            throw Placed(column, error);
        }
    }

    public override ReadOnlySpan<char> Label(int column)
    {
        try
        {
            return CellsOf(column).Label(rowInGroup);
        }
        catch (InvalidDataException error)
        {
            throw Placed(column, error);
        }
    }

    public override void Dispose() => file.Dispose();

    private double FiniteOrMissing(int column, double number)
    {
        if (!double.IsInfinity(number))
        {
            return number;
        }

        // A cell may be asked for more than once.
        if (lastInfiniteRow[column] != rowsRead)
        {
            lastInfiniteRow[column] = rowsRead;
            infiniteSoFar[column]++;
            infinite.Reach(column, infiniteSoFar[column]);
        }

        return double.NaN;
    }

    private IChunkCells CellsOf(int column) => cells[column] ?? Open(column);

    private IChunkCells Open(int column)
    {
        ParquetField field = columns[column].Field;
        IChunkCells opened = columns[column].Kind.Open(file, footer.Groups[group].Chunks[field.Leaf], field.Element);
        cells[column] = opened;
        return opened;
    }

    private InvalidDataException Placed(int column, InvalidDataException error) =>
        new($"{path}: row {rowsRead}, column '{columns[column].Shown.Name}': {error.Message}", error);
}
