using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// A = Q·B·Pᴴ for a tall A, where B is real and upper bidiagonal: Golub and Kahan's reflectors, from each side in turn.
/// A step's reflectors are applied only during the next step, so that each step passes over the matrix once.
/// </summary>
internal sealed class Bidiagonalization
{
    // A line below this share of ‖A‖ counts as zero. Otherwise round-off's own round-off would shrink until it underflowed.
    private const double Negligible = Precision.Epsilon * Precision.Epsilon;

    // Column k holds the vector of the k-th reflector below its diagonal. The left ones take the place of A.
    private readonly MatrixView left;
    private readonly MatrixView right;
    private readonly MatrixView leftTaus;
    private readonly MatrixView rightTaus;

    /// <param name="a">A matrix of at least two columns, whose squares neither overflow nor vanish.</param>
    /// <param name="arena">Holds the factors.</param>
    public Bidiagonalization(in MatrixView a, Arena arena)
    {
        int size = a.Columns;
        var sweep = new BidiagonalSweep(a, arena);
        left = sweep.Matrix.Block(0, 0, a.Rows, size);
        right = arena.Matrix(size - 1, size - 1, a.IsComplex);
        leftTaus = arena.Matrix(size, 1, a.IsComplex);
        rightTaus = arena.Matrix(size - 1, 1, a.IsComplex);
        Diagonal = arena.Take(size);
        Superdiagonal = arena.Take(size - 1);
        Reduce(sweep, Negligible * Math.Sqrt(left.SquaredNorm()));
    }

    public ArraySegment<double> Diagonal { get; }

    public ArraySegment<double> Superdiagonal { get; }

    /// <summary>Y ← Q·Y, or Qᴴ·Y, where Q is completed to a square.</summary>
    public void MultiplyLeft(in MatrixView y, bool adjoint) => BlockReflectors.Apply(left, leftTaus, y, adjoint);

    /// <summary>Y ← P·Y, or Pᴴ·Y.</summary>
    public void MultiplyRight(in MatrixView y, bool adjoint) =>
        BlockReflectors.Apply(right, rightTaus, y.RowRange(1, y.Rows - 1), adjoint);

    [MethodImpl(Simd.Hot)]
    private void Reduce(BidiagonalSweep sweep, double negligible)
    {
        int size = left.Columns;
        for (int k = 0; k < size; k++)
        {
            Cancellation.Check();
            sweep.UpdateColumn(k);
            MatrixView column = left.Block(k, k, left.Rows - k, 1);
            var fromLeft = Reflector.Make(column, negligible);
            Diagonal.AsSpan()[k] = fromLeft.Beta;
            leftTaus[k, 0] = fromLeft.Tau;

            int rest = size - k - 1;
            if (rest == 0)
            {
                return;
            }

            MatrixView row = right.Block(k, k, rest, 1);
            sweep.ReflectFromLeft(k, column, fromLeft.Tau, row);
            var fromRight = Reflector.Make(row, negligible);
            Superdiagonal.AsSpan()[k] = fromRight.Beta;
            rightTaus[k, 0] = fromRight.Tau;
            sweep.ReflectFromRight(k, row, fromRight);
        }
    }
}
