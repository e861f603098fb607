namespace TensorKaczmarz.IO;

/// <summary>A sparse tensor as it is written: the matrix of its frontal slices side by side, listed column by column.</summary>
internal sealed record SparseColumns(int[] Shape, double[] Starts, double[] Rows, double[] Values)
{
    /// <summary>Indices are written in 32 bits, which hold any that a <see cref="SparseTensor3"/> has.</summary>
    public static ElementType IndexType => new('i', sizeof(int));

    public static SparseColumns Of(SparseTensor3 tensor)
    {
        long columns = (long)tensor.Columns * tensor.Depth;
        if (columns > Limits.Values)
        {
            throw new ArgumentException($"Side by side, the slices have {columns} columns, and the limit is {Limits.Values}.");
        }

        // A counting sort. The entries come row by row, so each column's rows end up in order.
        var starts = new double[columns + 1];
        foreach ((_, int j, int k, _) in tensor.Entries)
        {
            starts[(k * tensor.Columns) + j + 1]++;
        }

        for (int column = 0; column < columns; column++)
        {
            starts[column + 1] += starts[column];
        }

        double[] next = [.. starts];
        var rows = new double[tensor.NonZeros];
        var values = new double[tensor.NonZeros];
        foreach ((int i, int j, int k, double value) in tensor.Entries)
        {
            int place = (int)next[(k * tensor.Columns) + j]++;
            rows[place] = i;
            values[place] = value;
        }

        return new SparseColumns([tensor.Rows, (int)columns], starts, rows, values);
    }
}
