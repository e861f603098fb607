using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>A non-zero of a sparse tensor. Under the t-product it scales a tube and rotates it by <paramref name="Shift"/>, its frontal slice.</summary>
internal readonly record struct SparseEntry(int Column, int Shift, double Value) : IComparable<SparseEntry>
{
    public int CompareTo(SparseEntry other) =>
        Column != other.Column ? Column.CompareTo(other.Column) : Shift.CompareTo(other.Shift);
}

/// <summary>A sparse tensor compressed by rows: row i holds the entries from <c>Starts[i]</c> up to <c>Starts[i + 1]</c>.</summary>
internal sealed record SparseRows(int Columns, int Depth, int[] Starts, SparseEntry[] Entries)
{
    public int Rows => Starts.Length - 1;

    public int Count => Starts[^1];

    /// <summary>Sorts entries into rows, adds those that repeat a position, and drops zeros.</summary>
    [MethodImpl(Simd.Hot)]
    public static SparseRows Collect(int rows, int columns, int depth, ReadOnlySpan<(int Row, SparseEntry Entry)> items)
    {
        (int[] ends, SparseEntry[] entries) = (new int[rows + 1], new SparseEntry[items.Length]);
        foreach ((int row, _) in items)
        {
            ends[row + 1]++;
        }

        Accumulate(ends);
        foreach ((int row, SparseEntry entry) in items)
        {
            entries[ends[row]++] = entry;
        }

        (int[] starts, int kept) = (new int[rows + 1], 0);
        for (int row = 0, at = 0; row < rows; starts[++row] = kept)
        {
            for (entries.AsSpan(at..ends[row]).Sort(); at < ends[row];)
            {
                SparseEntry sum = entries[at++];
                for (; at < ends[row] && sum.CompareTo(entries[at]) == 0; at++)
                {
                    sum = sum with { Value = sum.Value + entries[at].Value };
                }

                entries[kept] = sum;
                kept += sum.Value != 0 ? 1 : 0;
            }
        }

        return new SparseRows(columns, depth, starts, entries);
    }

    public ArraySegment<SparseEntry> Row(int row) => new(Entries, Starts[row], Starts[row + 1] - Starts[row]);

    [MethodImpl(Simd.Hot)]
    public SparseRows Transpose()
    {
        (int[] next, SparseEntry[] entries) = (new int[Columns + 2], GC.AllocateUninitializedArray<SparseEntry>(Count));
        foreach (SparseEntry entry in Entries.AsSpan(0, Count))
        {
            next[entry.Column + 2]++;
        }

        Accumulate(next);
        for (int row = 0; row < Rows; row++)
        {
            foreach (SparseEntry entry in Row(row).AsSpan())
            {
                entries[next[entry.Column + 1]++] = new SparseEntry(row, entry.Shift == 0 ? 0 : Depth - entry.Shift, entry.Value);
            }
        }

        return new SparseRows(Rows, Depth, next[..^1], entries);
    }

    /// <summary>Some rows, each times its weight, over only the columns that they touch.</summary>
    /// <param name="rows">The rows.</param>
    /// <param name="weights">One for each of them.</param>
    /// <param name="places">Zeros, one for each column. They are zeros again afterwards.</param>
    /// <param name="touched">The column that each of the block's columns stands for.</param>
    [MethodImpl(Simd.Hot)]
    public SparseRows Select(ReadOnlySpan<int> rows, ReadOnlySpan<double> weights, int[] places, List<int> touched)
    {
        var starts = new int[rows.Length + 1];
        for (int i = 0; i < rows.Length; i++)
        {
            starts[i + 1] = starts[i] + Row(rows[i]).Count;
        }

        SparseEntry[] entries = GC.AllocateUninitializedArray<SparseEntry>(starts[^1]);
        touched.Clear();
        for (int i = 0, at = 0; i < rows.Length; i++)
        {
            foreach (SparseEntry entry in Row(rows[i]).AsSpan())
            {
                if (places[entry.Column] == 0)
                {
                    touched.Add(entry.Column);
                    places[entry.Column] = touched.Count;
                }

                entries[at++] = new SparseEntry(places[entry.Column] - 1, entry.Shift, weights[i] * entry.Value);
            }
        }

        touched.ForEach(column => places[column] = 0);
        return new SparseRows(touched.Count, Depth, starts, entries);
    }

    /// <summary>[A·2^exponent; damping·I], without the identity if the damping is 0.</summary>
    public SparseRows ScaledAndDamped(int exponent, double damping)
    {
        int[] added = [.. Enumerable.Range(0, damping == 0 ? 0 : Columns)];
        return exponent == 0 && damping == 0
            ? this
            : new(
                Columns,
                Depth,
                [.. Starts, .. added.Select(j => Count + j + 1)],
                [
                    .. Entries.Take(Count).Select(entry => entry with { Value = Math.ScaleB(entry.Value, exponent) }),
                    .. added.Select(j => new SparseEntry(j, 0, damping)),
                ]
            );
    }

    /// <summary>The squared norm of each row and of each column.</summary>
    [MethodImpl(Simd.Hot)]
    public (double[] Rows, double[] Columns) SquaredNorms()
    {
        (double[] rows, double[] columns) = (new double[Rows], new double[Columns]);
        for (int row = 0; row < rows.Length; row++)
        {
            foreach (SparseEntry entry in Row(row).AsSpan())
            {
                rows[row] += entry.Value * entry.Value;
                columns[entry.Column] += entry.Value * entry.Value;
            }
        }

        return (rows, columns);
    }

    [MethodImpl(Simd.Hot)]
    public double LargestEntry()
    {
        double largest = 0;
        foreach (SparseEntry entry in Entries.AsSpan(0, Count))
        {
            largest = Math.Abs(entry.Value) > largest ? Math.Abs(entry.Value) : largest;
        }

        return largest;
    }

    /// <summary>Adds the entries to the values of a dense tensor of this shape.</summary>
    public void AddTo(double[] values)
    {
        for (int row = 0; row < Rows; row++)
        {
            foreach (SparseEntry entry in Row(row).AsSpan())
            {
                values[(((row * Columns) + entry.Column) * Depth) + entry.Shift] += entry.Value;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Accumulate(int[] counts)
    {
        for (int i = 1; i < counts.Length; i++)
        {
            counts[i] += counts[i - 1];
        }
    }
}
