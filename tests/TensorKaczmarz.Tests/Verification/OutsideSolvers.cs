using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace TensorKaczmarz.Tests.Verification;

/// <summary>Solvers as a user would write them, right unless an argument plants a fault.</summary>
internal static class OutsideSolvers
{
    public static Tensor3 BcircInverse(Tensor3 a, Tensor3 b) =>
        Tensor3.Fold(Oracle.Bcirc(a).PseudoInverse() * b.Unfold(), a.Depth);

    public static Tensor3 PlainCgls(Tensor3 a, Tensor3 b, double tolerance, int iterations = 1000, Tensor3? start = null)
    {
        Tensor3 x = start ?? new Tensor3(a.Columns, b.Columns, a.Depth);
        Tensor3 residual = b - (a * x);
        Tensor3 direction = a.MultiplyTransposed(residual);
        double gamma = direction.InnerProduct(direction);
        double target = tolerance * tolerance * gamma;
        for (int k = 0; k < iterations && gamma > target; k++)
        {
            Tensor3 image = a * direction;
            double length = gamma / image.InnerProduct(image);
            x += length * direction;
            residual -= length * image;
            Tensor3 gradient = a.MultiplyTransposed(residual);
            double previous = gamma;
            gamma = gradient.InnerProduct(gradient);
            direction = gradient + (gamma / previous * direction);
        }

        return x;
    }

    /// <summary>Inverts the singular values of bcirc(A) by a function of each one and of the largest.</summary>
    public static Tensor3 Filtered(Tensor3 a, Tensor3 b, Func<double, double, double> invert)
    {
        var svd = Oracle.Bcirc(a).Svd();
        Matrix<double> inverse = svd.W.Transpose().Map(value => value > 1e-13 * svd.S[0] ? invert(value, svd.S[0]) : 0);
        return Tensor3.Fold(svd.VT.Transpose() * (inverse * (svd.U.Transpose() * b.Unfold())), a.Depth);
    }

    /// <summary>Solves each Fourier slice, given its index and the slices of A and B.</summary>
    public static Tensor3 BySlice(Tensor3 a, Tensor3 b, Func<int, Matrix<Complex>, Matrix<Complex>, Matrix<Complex>> solve)
    {
        Complex Wave(int turns) => Complex.FromPolarCoordinates(1, Math.Tau * turns / a.Depth);
        IEnumerable<int> all = Enumerable.Range(0, a.Depth);
        Matrix<Complex> Slice(Tensor3 t, int f) =>
            Matrix<Complex>.Build.Dense(t.Rows, t.Columns, (i, j) =>
                all.Aggregate(Complex.Zero, (sum, k) => sum + (t[i, j, k] * Wave(-f * k)))
            );

        Matrix<Complex>[] x = [.. all.Select(f => solve(f, Slice(a, f), Slice(b, f)))];
        return Tensor3.Create(a.Columns, b.Columns, a.Depth, (i, j, k) => all.Average(f => (x[f][i, j] * Wave(f * k)).Real));
    }
}
