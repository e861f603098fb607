using MathNet.Numerics.LinearAlgebra;

namespace TensorKaczmarz.Tests;

/// <summary>The paper's definitions, computed by Math.NET on bcirc(A) with none of the library's kernels.</summary>
internal static class Oracle
{
    public static Matrix<double> Bcirc(Tensor3 a) => Matrix<double>.Build.DenseOfMatrixArray(Blocks(a));

    public static Tensor3 Product(Tensor3 a, Tensor3 x) => Tensor3.Fold(Bcirc(a) * x.Unfold(), a.Depth);

    public static double[] PositiveSingularValues(Tensor3 a)
    {
        double[] values = [.. Bcirc(a).Svd(computeVectors: false).S];
        return [.. values.Where(value => value > 1e-11 * values[0])];
    }

    public static Tensor3 LeastSquares(Tensor3 a, Tensor3 b)
    {
        var svd = Bcirc(a).Svd();
        Matrix<double> inverse = svd.W.Transpose().Map(value => value > 1e-11 * svd.S[0] ? 1 / value : 0);
        return Tensor3.Fold(svd.VT.Transpose() * inverse * svd.U.Transpose() * b.Unfold(), a.Depth);
    }

    /// <summary>A tensor whose singular values fall evenly, on a log scale, from 1 to 1/condition.</summary>
    public static Tensor3 WithCondition(int rows, int columns, int depth, double condition, int seed)
    {
        TensorSvd svd = Tensor3.Random(rows, columns, depth, seed).Svd();
        int rank = svd.S.Rows;
        return svd.U
            * Tensor3.Create(rank, rank, depth, (i, j, k) => i == j && k == 0 ? Math.Pow(condition, -i / (rank - 1.0)) : 0)
            * svd.V.Transpose();
    }

    public static Tensor3 ScaledColumns(Tensor3 a, double spread) =>
        Tensor3.Create(a.Rows, a.Columns, a.Depth, (i, j, k) => a[i, j, k] * Math.Pow(spread, j / (a.Columns - 1.0)));

    public static Tensor3 Tube(params double[] values) => Tensor3.FromArray(values, 1, 1, values.Length);

    public static Tensor3 Matrix(int rows, params double[] values) => Tensor3.FromArray(values, rows, values.Length / rows, 1);

    private static Matrix<double>[,] Blocks(Tensor3 a)
    {
        var blocks = new Matrix<double>[a.Depth, a.Depth];
        for (int column = 0; column < a.Depth; column++)
        {
            for (int k = 0; k < a.Depth; k++)
            {
                blocks[(column + k) % a.Depth, column] = a.FrontalSlice(k);
            }
        }

        return blocks;
    }
}

/// <summary>An operator that hides its tensor.</summary>
internal sealed record Hidden(Tensor3 A, double TransposeFactor = 1) : ITensorOperator
{
    public int Rows => A.Rows;

    public int Columns => A.Columns;

    public int Depth => A.Depth;

    public Tensor3 Multiply(Tensor3 x) => A * x;

    public Tensor3 MultiplyTransposed(Tensor3 y) => TransposeFactor * A.MultiplyTransposed(y);
}
