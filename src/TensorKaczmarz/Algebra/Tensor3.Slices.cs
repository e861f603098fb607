using MathNet.Numerics.LinearAlgebra;

namespace TensorKaczmarz;

public sealed partial class Tensor3
{
    /// <summary>A copy of the entries within three ranges, as in <c>a[.., 0..2, ..]</c>.</summary>
    public Tensor3 this[Range rows, Range columns, Range depths]
    {
        get
        {
            (int i0, int height) = Within(rows, Rows, nameof(rows));
            (int j0, int width) = Within(columns, Columns, nameof(columns));
            (int k0, int depth) = Within(depths, Depth, nameof(depths));

            // A transform may fit only whole tubes.
            TubeTransform transform = depth == Depth ? Transform : TubeTransform.Fourier;
            Tensor3 part = Uninitialized(height, width, depth, transform);
            for (int i = 0; i < height; i++)
            {
                for (int j = 0; j < width; j++)
                {
                    Array.Copy(Values, IndexOf(i0 + i, j0 + j, k0), part.Values, part.IndexOf(i, j, 0), depth);
                }
            }

            return part;
        }
    }

    /// <summary>A[i, :, :], of shape 1 × Columns × Depth.</summary>
    public Tensor3 HorizontalSlice(int i) => SelectRows([i]);

    /// <summary>A[:, j, :], of shape Rows × 1 × Depth.</summary>
    public Tensor3 LateralSlice(int j) => SelectColumns([j]);

    /// <summary>A[:, :, k], a Rows × Columns matrix.</summary>
    public Matrix<double> FrontalSlice(int k) => Matrix<double>.Build.Dense(Rows, Columns, (i, j) => this[i, j, k]);

    /// <summary>A[J, :, :]: the given horizontal slices, in the given order.</summary>
    public Tensor3 SelectRows(IEnumerable<int> rows)
    {
        int[] chosen = Checked(rows, Rows, nameof(rows));
        Tensor3 part = Uninitialized(chosen.Length, Columns, Depth, Transform);
        for (int i = 0; i < chosen.Length; i++)
        {
            Array.Copy(Values, IndexOf(chosen[i], 0, 0), part.Values, part.IndexOf(i, 0, 0), Columns * Depth);
        }

        return part;
    }

    /// <summary>A[:, U, :]: the given lateral slices, in the given order.</summary>
    public Tensor3 SelectColumns(IEnumerable<int> columns)
    {
        int[] chosen = Checked(columns, Columns, nameof(columns));
        Tensor3 part = Uninitialized(Rows, chosen.Length, Depth, Transform);
        for (int i = 0; i < Rows; i++)
        {
            for (int j = 0; j < chosen.Length; j++)
            {
                Array.Copy(Values, IndexOf(i, chosen[j], 0), part.Values, part.IndexOf(i, j, 0), Depth);
            }
        }

        return part;
    }

    /// <summary>[this; below]</summary>
    internal Tensor3 Above(Tensor3 below)
    {
        Tensor3 joined = Uninitialized(Rows + below.Rows, Columns, Depth, Transform);
        Values.CopyTo(joined.Values, 0);
        below.Values.CopyTo(joined.Values, Values.Length);
        return joined;
    }

    /// <summary>[this, right]</summary>
    internal Tensor3 Beside(Tensor3 right)
    {
        Tensor3 joined = Uninitialized(Rows, Columns + right.Columns, Depth, Transform);
        for (int i = 0; i < Rows; i++)
        {
            Array.Copy(Values, IndexOf(i, 0, 0), joined.Values, joined.IndexOf(i, 0, 0), Columns * Depth);
            Array.Copy(right.Values, right.IndexOf(i, 0, 0), joined.Values, joined.IndexOf(i, Columns, 0), right.Columns * Depth);
        }

        return joined;
    }

    private (int First, int Count) Within(Range range, int length, string name)
    {
        int first = range.Start.GetOffset(length);
        int end = range.End.GetOffset(length);
        if (first < 0 || first >= end || end > length)
        {
            throw new ArgumentOutOfRangeException(name, $"The range {range} is empty or outside a {Shape} tensor.");
        }

        return (first, end - first);
    }

    private int[] Checked(IEnumerable<int> indices, int length, string name)
    {
        ArgumentNullException.ThrowIfNull(indices, name);
        int[] chosen = [.. indices];
        int outside = Array.FindIndex(chosen, index => (uint)index >= length);
        if (outside >= 0)
        {
            throw new ArgumentOutOfRangeException(
                name,
                $"The index {chosen[outside]} is outside the {name} of a {Shape} tensor."
            );
        }

        return chosen;
    }
}
