using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// Block Kaczmarz on the latest slices, which adaptive filtering calls affine projection. A step reads and changes only the
/// rows of X that those slices touch, so its cost does not depend on N₂.
/// </summary>
/// <param name="x">The start, which it changes in place.</param>
/// <param name="window">The slices in a block.</param>
/// <param name="ridge">The penalty on the size of a step.</param>
internal sealed class AffineProjection(Tensor3 x, int window, double ridge) : IOnlineMethod
{
    private readonly Queue<(SparseEntry[] A, double[] B)> latest = new();
    private readonly SolveOptions stepOptions = new() { Ridge = ridge };

    // The values in a horizontal slice of X or of B.
    private int SliceLength => x.Columns * x.Depth;

    public void Add(ITensorOperator a, Tensor3 b)
    {
        for (int i = 0; i < a.Rows; i++)
        {
            if (latest.Count == window)
            {
                latest.Dequeue();
            }

            latest.Enqueue((EntriesOf(a, i), b.HorizontalSlice(i).Values));
            Project();
        }
    }

    public Tensor3 Solve() => x.Clone();

    private static SparseEntry[] EntriesOf(ITensorOperator a, int row)
    {
        if (a is SparseTensor3 sparse)
        {
            return [.. sparse.Storage.Row(row)];
        }

        double[] values = ((Tensor3)a).HorizontalSlice(row).Values;
        IEnumerable<int> nonZeros = Enumerable.Range(0, values.Length).Where(at => values[at] != 0);
        return [.. nonZeros.Select(at => new SparseEntry(at / a.Depth, at % a.Depth, values[at]))];
    }

    private void Project()
    {
        int[] touched = [.. latest.SelectMany(slice => slice.A).Select(entry => entry.Column).Distinct().Order()];
        if (touched.Length == 0)
        {
            return;
        }

        // X ← X + A_J† ∗ (B_J − A_J∗X)
        (Tensor3 a, Tensor3 b) = Block(touched);
        Tensor3 before = x.SelectRows(touched);
        Tensor3 after = before + new DirectSolver().Solve(a, b - (a * before), stepOptions).Solution;
        for (int place = 0; place < touched.Length; place++)
        {
            after.Values.AsSpan(place * SliceLength, SliceLength).CopyTo(x.Values.AsSpan(touched[place] * SliceLength));
        }
    }

    // A_J on these columns alone, and B_J.
    private (Tensor3 A, Tensor3 B) Block(int[] columns)
    {
        Tensor3 a = Tensor3.Zeros(latest.Count, columns.Length, x.Depth, x.Transform);
        Tensor3 b = Tensor3.Zeros(latest.Count, x.Columns, x.Depth, x.Transform);
        foreach ((int i, (SparseEntry[] entries, double[] values)) in latest.Index())
        {
            values.CopyTo(b.Values, i * SliceLength);
            foreach (SparseEntry entry in entries)
            {
                a[i, Array.BinarySearch(columns, entry.Column), entry.Shift] = entry.Value;
            }
        }

        return (a, b);
    }
}
