using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Algebra;

/// <summary>Picks and scales the slices of a dense or a sparse tensor, which stays what it was.</summary>
internal static class SlicesOf
{
    /// <summary>A[J, :, :]</summary>
    public static ITensorOperator Rows(ITensorOperator a, int[] rows) =>
        a is SparseTensor3 sparse ? new SparseTensor3(SelectRows(sparse.Storage, rows)) : ((Tensor3)a).SelectRows(rows);

    /// <summary>A[:, U, :]</summary>
    public static ITensorOperator Columns(ITensorOperator a, int[] columns)
    {
        if (a is not SparseTensor3 sparse)
        {
            return ((Tensor3)a).SelectColumns(columns);
        }

        return new SparseTensor3(SelectRows(sparse.Storage.Transpose(), columns).Transpose());
    }

    /// <summary>A with every lateral slice that is not zero scaled to a norm of 1, and the factors that did it.</summary>
    public static (ITensorOperator A, double[] Factors) WithUnitColumns(ITensorOperator a)
    {
        double[] norms = a is SparseTensor3 sparse ? ColumnNorms(sparse.Storage) : ColumnNorms((Tensor3)a);
        double[] factors = Array.ConvertAll(norms, norm => double.IsFinite(1 / norm) ? 1 / norm : 1);
        return (ScaleColumns(a, factors), factors);
    }

    /// <summary>X with horizontal slice i multiplied by factors[i].</summary>
    public static Tensor3 ScaleRows(Tensor3 x, double[] factors)
    {
        Tensor3 scaled = x.Clone();
        int sliceLength = x.Columns * x.Depth;
        for (int at = 0; at < scaled.Values.Length; at++)
        {
            scaled.Values[at] *= factors[at / sliceLength];
        }

        return scaled;
    }

    /// <summary>The tube X[i, j, :].</summary>
    public static Span<double> Tube(Tensor3 x, int i, int j) => x.Values.AsSpan(((i * x.Columns) + j) * x.Depth, x.Depth);

    private static SparseRows SelectRows(SparseRows a, int[] rows)
    {
        var starts = new int[rows.Length + 1];
        for (int i = 0; i < rows.Length; i++)
        {
            starts[i + 1] = starts[i] + a.Row(rows[i]).Count;
        }

        var entries = new SparseEntry[starts[^1]];
        for (int i = 0; i < rows.Length; i++)
        {
            a.Row(rows[i]).CopyTo(entries, starts[i]);
        }

        return a with { Starts = starts, Entries = entries };
    }

    private static double[] ColumnNorms(Tensor3 a)
    {
        var norms = new double[a.Columns];
        var column = new double[a.Rows * a.Depth];
        for (int j = 0; j < a.Columns; j++)
        {
            for (int i = 0; i < a.Rows; i++)
            {
                Tube(a, i, j).CopyTo(column.AsSpan(i * a.Depth));
            }

            norms[j] = Entrywise.Norm(column);
        }

        return norms;
    }

    private static double[] ColumnNorms(SparseRows a)
    {
        var norms = new double[a.Columns];
        foreach (SparseEntry entry in a.Entries.AsSpan(0, a.Count))
        {
            norms[entry.Column] = double.Hypot(norms[entry.Column], entry.Value);
        }

        return norms;
    }

    private static ITensorOperator ScaleColumns(ITensorOperator a, double[] factors)
    {
        if (a is SparseTensor3 { Storage: SparseRows storage })
        {
            SparseEntry Scaled(SparseEntry entry) => entry with { Value = entry.Value * factors[entry.Column] };
            return new SparseTensor3(storage with { Entries = [.. storage.Entries.Take(storage.Count).Select(Scaled)] });
        }

        Tensor3 scaled = ((Tensor3)a).Clone();
        for (int i = 0; i < a.Rows; i++)
        {
            for (int j = 0; j < a.Columns; j++)
            {
                foreach (ref double value in Tube(scaled, i, j))
                {
                    value *= factors[j];
                }
            }
        }

        return scaled;
    }
}
