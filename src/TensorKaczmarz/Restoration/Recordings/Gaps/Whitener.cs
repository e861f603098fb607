using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// A vector autoregression, as the filter e[t] = bias + Σ W_k·x[t − k] that leaves independent innovations of variance 1.
/// The precision of x is then Q = WᵀW, which is banded. Threads may share it.
/// </summary>
internal sealed class Whitener
{
    private readonly Once<Excerpt> responses;
    private readonly Once<Excerpt> precision;

    /// <param name="terms">Ordered by how far they reach.</param>
    /// <param name="weights">A row for each term and then each channel, and a value in it for each innovation.</param>
    /// <param name="bias">One for each innovation.</param>
    public Whitener(LagTerm[] terms, Excerpt weights, double[] bias)
    {
        Terms = terms;
        Weights = weights;
        Bias = bias;
        Reach = terms.Length == 0 ? 0 : terms[^1].Farthest;
        responses = new Once<Excerpt>(SpreadOverLags);
        precision = new Once<Excerpt>(Correlate);
    }

    public LagTerm[] Terms { get; }

    public Excerpt Weights { get; }

    public double[] Bias { get; }

    /// <summary>The greatest lag.</summary>
    public int Reach { get; }

    public int Channels => Bias.Length;

    /// <summary>log det W_0, which grows as the innovations shrink. W_0 is triangular.</summary>
    public double LogDeterminant => Enumerable.Range(0, Channels).Sum(c => Math.Log(Weights[Terms.Length + c, c]));

    /// <summary>Row c is what a unit in channel c adds to the innovations of its own row and of those that follow.</summary>
    public Excerpt Responses => responses.Value;

    /// <summary>Row c holds Q between channel c and each cell from <see cref="Reach"/> rows back to its own row.</summary>
    public Excerpt Precision => precision.Value;

    /// <summary>Writes the innovations of some rows, none of which comes before row <see cref="Reach"/>.</summary>
    public void Apply(Excerpt x, int firstRow, int endRow, Excerpt innovations)
    {
        for (int row = firstRow; row < endRow; row++)
        {
            Bias.CopyTo(innovations.Row(row));
        }

        for (int row = firstRow; row < endRow; row += LagTerm.RowsAtOnce)
        {
            using Arena arena = Arena.Borrow();
            int rows = Math.Min(LagTerm.RowsAtOnce, endRow - row);
            Gemm.Add(Weights.Matrix, LagTerm.Regressors(Terms, x, row, rows, arena), innovations.Matrix.ColumnRange(row, rows));
        }
    }

    private Excerpt SpreadOverLags()
    {
        var spread = new Excerpt(Channels, (Reach + 1) * Channels);
        for (int at = 0; at < Weights.Rows; at++)
        {
            LagTerm term = at < Terms.Length ? Terms[at] : new LagTerm(at - Terms.Length, 0, 0);
            for (int lag = term.Nearest; lag <= term.Farthest; lag++)
            {
                Entrywise.Add(spread.Row(term.Channel).Slice(lag * Channels, Channels), Weights.Row(at), 1.0 / term.Width);
            }
        }

        return spread;
    }

    // Q[t − d, t] = Σ_k W_(k + d)ᵀ·W_k
    private Excerpt Correlate()
    {
        MatrixView w = Responses.Matrix;
        var band = new Excerpt(Channels, w.Rows);
        for (int distance = 0; distance <= Reach; distance++)
        {
            int overlap = w.Rows - (distance * Channels);
            MatrixView block = band.Matrix.RowRange((Reach - distance) * Channels, Channels);
            Gemm.Multiply(w.RowRange(distance * Channels, overlap).Transposed, w.RowRange(0, overlap), block);
        }

        return band;
    }
}
