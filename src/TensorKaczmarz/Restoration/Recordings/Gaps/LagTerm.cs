using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// A predictor in an autoregression: the mean of one channel from <paramref name="Nearest"/> to <paramref name="Farthest"/>
/// rows back. Means let a few terms reach far enough to follow slow waves.
/// </summary>
internal readonly record struct LagTerm(int Channel, int Nearest, int Farthest)
{
    /// <summary>So many rows of regressors stay in the cache.</summary>
    public const int RowsAtOnce = 256;

    public int Width => Farthest - Nearest + 1;

    /// <summary>The terms and then the channels themselves, with a column for each of some rows.</summary>
    [MethodImpl(Simd.Hot)]
    public static MatrixView Regressors(ReadOnlySpan<LagTerm> terms, Excerpt x, int firstRow, int rows, Arena arena)
    {
        MatrixView byTerm = arena.Matrix(rows, terms.Length + x.Channels, complex: false);
        for (int at = 0; at < byTerm.Columns; at++)
        {
            LagTerm term = at < terms.Length ? terms[at] : new LagTerm(at - terms.Length, 0, 0);
            term.Evaluate(x, firstRow, byTerm.Data.AsSpan(byTerm.IndexOf(0, at), rows));
        }

        return byTerm.Transposed;
    }

    [MethodImpl(Simd.Hot)]
    private void Evaluate(Excerpt x, int firstRow, Span<double> values)
    {
        double sum = 0;
        for (int lag = Nearest + 1; lag <= Farthest; lag++)
        {
            sum += x[firstRow - lag, Channel];
        }

        double share = 1.0 / Width;
        for (int at = 0; at < values.Length; at++)
        {
            sum += x[firstRow + at - Nearest, Channel];
            values[at] = share * sum;
            sum -= x[firstRow + at - Farthest, Channel];
        }
    }
}
