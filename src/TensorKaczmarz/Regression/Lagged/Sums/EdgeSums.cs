using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>
/// A symmetric matrix Σ r·rᵀ − Σ f·fᵀ. It keeps the vectors while they take less room than the matrix would.
/// </summary>
/// <param name="size">The length of each vector.</param>
internal sealed class EdgeSums(int size)
{
    private const int VectorsAtOnce = 256;

    public List<double[]> Rising { get; } = [];

    public List<double[]> Falling { get; } = [];

    /// <summary>The terms that are no longer kept as vectors, if any.</summary>
    public MatrixView? Dense { get; set; }

    /// <summary>Adds ±edge·edgeᵀ. The vector is kept, and must not change.</summary>
    public void Add(double[] edge, bool isRising)
    {
        if (size == 0)
        {
            return;
        }

        List<double[]> terms = isRising ? Rising : Falling;
        terms.Add(edge);

        int most = Dense is null ? size : VectorsAtOnce;
        if (Rising.Count + Falling.Count > most)
        {
            Dense ??= PlainMatrix.Zeros(size, size);
            AddVectorsTo(Dense.Value);
            Rising.Clear();
            Falling.Clear();
        }
    }

    /// <summary>Adds the square part of another sum that starts at an index.</summary>
    public void Add(EdgeSums other, int start)
    {
        if (size > 0 && other.Dense is { } dense)
        {
            Dense ??= PlainMatrix.Zeros(size, size);
            Dense.Value.Add(dense.Block(start, start, size, size));
        }

        double[] Part(double[] edge) => edge.Length == size ? edge : edge[start..(start + size)];
        other.Rising.ForEach(edge => Add(Part(edge), isRising: true));
        other.Falling.ForEach(edge => Add(Part(edge), isRising: false));
    }

    /// <summary>Drops the edge at which this run of examples ends and the next begins, if they are one run.</summary>
    public void CancelSharedEdge(EdgeSums next)
    {
        if (Falling.Count > 0 && next.Rising.Count > 0 && ReferenceEquals(Falling[^1], next.Rising[0]))
        {
            Falling.RemoveAt(Falling.Count - 1);
            next.Rising.RemoveAt(0);
        }
    }

    public double DiagonalAt(int i) =>
        (Dense?.Real(i, i) ?? 0) + Rising.Sum(edge => edge[i] * edge[i]) - Falling.Sum(edge => edge[i] * edge[i]);

    /// <summary>Overwrites a matrix with as much of the top left corner as it holds.</summary>
    public void CopyTo(in MatrixView corner)
    {
        if (Dense is { } dense)
        {
            dense.Block(0, 0, corner.Rows, corner.Columns).CopyTo(corner);
        }
        else
        {
            corner.Clear();
        }

        AddVectorsTo(corner);
    }

    private void AddVectorsTo(in MatrixView corner)
    {
        IEnumerable<(double[] Edge, double Sign)> terms = [.. Rising.Select(r => (r, 1.0)), .. Falling.Select(f => (f, -1.0))];
        foreach ((double[] Edge, double Sign)[] batch in terms.Chunk(VectorsAtOnce))
        {
            using Arena arena = Arena.Borrow();
            MatrixView left = arena.Matrix(corner.Rows, batch.Length, complex: false);
            MatrixView right = arena.Matrix(corner.Columns, batch.Length, complex: false);
            for (int i = 0; i < batch.Length; i++)
            {
                MatrixView edge = PlainMatrix.Over(batch[i].Edge, size, 1);
                edge.RowRange(0, left.Rows).CopyTo(left.Column(i));
                edge.RowRange(0, right.Rows).CopyTo(right.Column(i), batch[i].Sign);
            }

            Gemm.Add(left, right.Transposed, corner);
        }
    }
}
