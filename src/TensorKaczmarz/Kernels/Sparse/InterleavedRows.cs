using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// A sparse matrix laid out for many products with one vector. Rows of like length go in groups of four, whose entries take
/// turns, so that four sums are under way at once and no short row ends a loop early. Each sum keeps its order.
/// </summary>
internal sealed unsafe class InterleavedRows
{
    private const int Group = 4;

    // The rows, longest first. The last is repeated to fill its group.
    private readonly int[] order;

    // The length of each group's longest row. Its others are padded with zeros.
    private readonly int[] lengths;
    private readonly int[] columns;
    private readonly double[] values;

    [MethodImpl(Simd.Hot)]
    public InterleavedRows(SparseRows a)
    {
        order = LongestFirst(a);
        lengths = new int[order.Length / Group];
        int count = 0;
        for (int group = 0; group < lengths.Length; group++)
        {
            lengths[group] = LengthOf(a, order[Group * group]);
            count += Group * lengths[group];
        }

        columns = new int[count];
        values = new double[count];
        int start = 0;
        for (int group = 0; group < lengths.Length; group++)
        {
            for (int lane = 0; lane < Group; lane++)
            {
                Place(a.Row(order[(Group * group) + lane]), start + lane);
            }

            start += Group * lengths[group];
        }
    }

    /// <summary>Y = A∗X, for single columns without gaps.</summary>
    [MethodImpl(Simd.Hot)]
    public void Multiply(in MatrixView x, in MatrixView y)
    {
        fixed (int* firstRow = order)
        fixed (int* firstColumn = columns)
        fixed (double* firstValue = values)
        fixed (double* xStart = &x.Real(0, 0))
        fixed (double* yStart = &y.Real(0, 0))
        {
            double* source = xStart;
            double* target = yStart;
            int* row = firstRow;
            uint* column = (uint*)firstColumn;
            double* value = firstValue;
            foreach (int length in lengths)
            {
                double sum0 = 0;
                double sum1 = 0;
                double sum2 = 0;
                double sum3 = 0;
                for (uint* end = column + (Group * length); column < end; column += Group)
                {
                    sum0 += value[0] * source[column[0]];
                    sum1 += value[1] * source[column[1]];
                    sum2 += value[2] * source[column[2]];
                    sum3 += value[3] * source[column[3]];
                    value += Group;
                }

                target[row[0]] = sum0;
                target[row[1]] = sum1;
                target[row[2]] = sum2;
                target[row[3]] = sum3;
                row += Group;
            }
        }
    }

    private static int LengthOf(SparseRows a, int row) => a.Starts[row + 1] - a.Starts[row];

    // A counting sort. No row is longer than A is wide.
    [MethodImpl(Simd.Hot)]
    private static int[] LongestFirst(SparseRows a)
    {
        var next = new int[a.Columns + 2];
        for (int row = 0; row < a.Rows; row++)
        {
            next[a.Columns - LengthOf(a, row) + 1]++;
        }

        SparseRows.ToRunningTotals(next);
        var order = new int[Ceiling.Multiple(a.Rows, Group)];
        for (int row = 0; row < a.Rows; row++)
        {
            order[next[a.Columns - LengthOf(a, row)]++] = row;
        }

        for (int place = a.Rows; place < order.Length; place++)
        {
            order[place] = order[place - 1];
        }

        return order;
    }

    [MethodImpl(Simd.Inline)]
    private void Place(ReadOnlySpan<SparseEntry> row, int first)
    {
        for (int i = 0; i < row.Length; i++)
        {
            columns[first + (Group * i)] = row[i].Column;
            values[first + (Group * i)] = row[i].Value;
        }
    }
}
