using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// A sparse tensor compressed by rows: row i holds the entries from <c>Starts[i]</c> up to <c>Starts[i + 1]</c>.
/// </summary>
internal sealed record SparseRows(int Columns, int Depth, int[] Starts, SparseEntry[] Entries)
{
    public int Rows => Starts.Length - 1;

    public int Count => Starts[^1];

    /// <summary>Sorts entries into rows, adds those that repeat a position, and drops zeros.</summary>
    [MethodImpl(Simd.Hot)]
    public static SparseRows Collect(int rows, int columns, int depth, ReadOnlySpan<(int Row, SparseEntry Entry)> items)
    {
        var entries = new SparseEntry[items.Length];
        int[] ends = GroupByRow(items, rows, entries);

        // Each row shrinks in place, and moves up to follow the one before.
        var starts = new int[rows + 1];
        int groupStart = 0;
        for (int row = 0; row < rows; row++)
        {
            Span<SparseEntry> group = entries.AsSpan(groupStart..ends[row]);
            group.Sort();
            int kept = MergeRepeats(group, entries.AsSpan(starts[row]));
            starts[row + 1] = starts[row] + kept;
            groupStart = ends[row];
        }

        return new SparseRows(columns, depth, starts, entries);
    }

    public ArraySegment<SparseEntry> Row(int row) => new(Entries, Starts[row], Starts[row + 1] - Starts[row]);

    [MethodImpl(Simd.Hot)]
    public SparseRows Transpose()
    {
        // A counting sort. Column j's cursor is next[j + 1], so it stops at the start of column j + 1, in that start's place.
        var next = new int[Columns + 2];
        SparseEntry[] entries = GC.AllocateUninitializedArray<SparseEntry>(Count);
        foreach (SparseEntry entry in Entries.AsSpan(0, Count))
        {
            next[entry.Column + 2]++;
        }

        ToRunningTotals(next);
        for (int row = 0; row < Rows; row++)
        {
            foreach (SparseEntry entry in Row(row).AsSpan())
            {
                int oppositeShift = entry.Shift == 0 ? 0 : Depth - entry.Shift;
                int place = next[entry.Column + 1]++;
                entries[place] = new SparseEntry(row, oppositeShift, entry.Value);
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
        int written = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            foreach (SparseEntry entry in Row(rows[i]).AsSpan())
            {
                // Places count from 1, which leaves 0 for a column not yet touched.
                if (places[entry.Column] == 0)
                {
                    touched.Add(entry.Column);
                    places[entry.Column] = touched.Count;
                }

                entries[written] = new SparseEntry(places[entry.Column] - 1, entry.Shift, weights[i] * entry.Value);
                written++;
            }
        }

        foreach (int column in touched)
        {
            places[column] = 0;
        }

        return new SparseRows(touched.Count, Depth, starts, entries);
    }

    /// <summary>[A·2^exponent; damping·I], without the identity if the damping is 0.</summary>
    public SparseRows ScaledAndDamped(int exponent, double damping)
    {
        if (exponent == 0 && damping == 0)
        {
            return this;
        }

        int addedRows = damping == 0 ? 0 : Columns;
        var starts = new int[Starts.Length + addedRows];
        var entries = new SparseEntry[Count + addedRows];
        Starts.CopyTo(starts, 0);
        for (int i = 0; i < Count; i++)
        {
            entries[i] = Entries[i] with { Value = Math.ScaleB(Entries[i].Value, exponent) };
        }

        for (int j = 0; j < addedRows; j++)
        {
            entries[Count + j] = new SparseEntry(j, Shift: 0, damping);
            starts[Rows + j + 1] = Count + j + 1;
        }

        return new SparseRows(Columns, Depth, starts, entries);
    }

    /// <summary>The squared norm of each row and of each column.</summary>
    [MethodImpl(Simd.Hot)]
    public (double[] Rows, double[] Columns) SquaredNorms()
    {
        var rows = new double[Rows];
        var columns = new double[Columns];
        for (int row = 0; row < rows.Length; row++)
        {
            foreach (SparseEntry entry in Row(row).AsSpan())
            {
                double square = entry.Value * entry.Value;
                rows[row] += square;
                columns[entry.Column] += square;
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
            double magnitude = Math.Abs(entry.Value);
            if (magnitude > largest)
            {
                largest = magnitude;
            }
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
                int tube = (row * Columns) + entry.Column;
                values[(tube * Depth) + entry.Shift] += entry.Value;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public static void ToRunningTotals(int[] counts)
    {
        for (int i = 1; i < counts.Length; i++)
        {
            counts[i] += counts[i - 1];
        }
    }

    // A counting sort. Returns where each row ends.
    [MethodImpl(Simd.Hot)]
    private static int[] GroupByRow(ReadOnlySpan<(int Row, SparseEntry Entry)> items, int rows, SparseEntry[] grouped)
    {
        var next = new int[rows + 1];
        foreach ((int row, _) in items)
        {
            next[row + 1]++;
        }

        ToRunningTotals(next);
        foreach ((int row, SparseEntry entry) in items)
        {
            grouped[next[row]] = entry;
            next[row]++;
        }

        return next;
    }

    // Writes one entry for each position whose sum is not zero, and returns how many. The target may overlap from the front.
    [MethodImpl(Simd.Inline)]
    private static int MergeRepeats(ReadOnlySpan<SparseEntry> sorted, Span<SparseEntry> target)
    {
        int kept = 0;
        int next = 0;
        while (next < sorted.Length)
        {
            SparseEntry first = sorted[next];
            double sum = first.Value;
            next++;
            while (next < sorted.Length && first.CompareTo(sorted[next]) == 0)
            {
                sum += sorted[next].Value;
                next++;
            }

            if (sum != 0)
            {
                target[kept] = first with { Value = sum };
                kept++;
            }
        }

        return kept;
    }
}
