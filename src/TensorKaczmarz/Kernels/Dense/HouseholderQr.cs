using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// M = Q·R in place, with Q = H₀·H₁⋯ and H = I − τ·v·vᴴ. Each v starts with an implied 1 and lies below R's real diagonal.
/// Every matrix here is column-major and not conjugated.
/// </summary>
internal readonly unsafe struct HouseholderQr
{
    // Entries in a group of columns that stays in the second-level cache while all the reflectors pass over it.
    private const int GroupEntries = 1 << 14;

    private readonly MatrixView packed;
    private readonly MatrixView taus;

    private HouseholderQr(MatrixView packed, MatrixView taus, int rank) => (this.packed, this.taus, Rank) = (packed, taus, rank);

    /// <summary>The number of reflectors, and of R's rows.</summary>
    public int Rank { get; }

    public int Rows => packed.Rows;

    public static HouseholderQr Factor(in MatrixView matrix, Arena arena)
    {
        int steps = Math.Min(matrix.Rows, matrix.Columns),
            group = GroupWidth(matrix);
        var qr = new HouseholderQr(matrix, arena.Matrix(steps, 1, matrix.IsComplex), steps);
        for (int first = 0; first < matrix.Columns; first += group)
        {
            int end = Math.Min(first + group, matrix.Columns);
            for (int j = 0; j < Math.Min(end, steps); j++)
            {
                if (j >= first)
                {
                    qr.MakeReflector(j);
                }

                int start = Math.Max(first, j + 1);
                qr.Reflect(j, matrix.ColumnRange(start, end - start), adjoint: true);
            }
        }

        return qr;
    }

    /// <summary>
    /// Takes the largest remaining column at each step, and stops once all that remains has a norm within the cutoff.
    /// Column j of R is column <c>order[j]</c> of M.
    /// </summary>
    public static HouseholderQr FactorPivoted(in MatrixView matrix, double cutoff, Span<int> order, Arena arena)
    {
        int steps = Math.Min(matrix.Rows, matrix.Columns),
            rank = 0;
        var qr = new HouseholderQr(matrix, arena.Matrix(steps, 1, matrix.IsComplex), steps);
        MatrixView spare = arena.Matrix(matrix.Rows, 1, matrix.IsComplex);
        for (int j = 0; j < matrix.Columns; j++)
        {
            order[j] = j;
        }

        for (; rank < steps; rank++)
        {
            int pivot = qr.LargestColumn(rank, out double remaining);
            if (remaining <= cutoff * cutoff)
            {
                break;
            }

            matrix.Column(pivot).CopyTo(spare);
            matrix.Column(rank).CopyTo(matrix.Column(pivot));
            spare.CopyTo(matrix.Column(rank));
            (order[rank], order[pivot]) = (order[pivot], order[rank]);
            qr.MakeReflector(rank);
            qr.Reflect(rank, matrix.ColumnRange(rank + 1, matrix.Columns - rank - 1), adjoint: true);
        }

        return new HouseholderQr(matrix, qr.taus, rank);
    }

    /// <summary>Writes R, zeros included, to a matrix of <see cref="Rank"/> rows in any layout. That may be M's own top rows.</summary>
    public void CopyR(in MatrixView target)
    {
        packed.RowRange(0, Rank).CopyTo(target);
        for (int j = 0; j < Rank; j++)
        {
            target.Block(j + 1, j, Rank - j - 1, 1).Clear();
        }
    }

    /// <summary>Y ← Q·Y</summary>
    public void Multiply(in MatrixView y) => Apply(y, adjoint: false);

    /// <summary>Y ← Qᴴ·Y</summary>
    public void MultiplyAdjoint(in MatrixView y) => Apply(y, adjoint: true);

    private static int GroupWidth(in MatrixView matrix) => Math.Max(4, GroupEntries / Math.Max(1, matrix.Rows));

    private void Apply(in MatrixView y, bool adjoint)
    {
        int group = GroupWidth(y);
        Workers.For(
            (y.Columns + group - 1) / group,
            8.0 * y.Rows * y.Columns * Rank,
            (qr: this, y, group, adjoint),
            static (job, item) =>
            {
                MatrixView columns = job.y.ColumnRange(item * job.group, Math.Min(job.group, job.y.Columns - (item * job.group)));
                for (int step = 0; step < job.qr.Rank; step++)
                {
                    job.qr.Reflect(job.adjoint ? step : job.qr.Rank - 1 - step, columns, job.adjoint);
                }
            }
        );
    }

    [MethodImpl(Simd.Hot)]
    private int LargestColumn(int step, out double remaining)
    {
        (int pivot, double largest, remaining) = (step, 0, 0);
        fixed (double* data = packed.Data)
        {
            for (int j = step; j < packed.Columns; j++)
            {
                double* column = data + packed.IndexOf(step, j);
                double norm = new ColumnPair(column, packed.ImaginaryOffset, column, packed.ImaginaryOffset, Rows - step)
                    .Dot()
                    .Real;
                remaining += norm;
                (pivot, largest) = norm > largest ? (j, norm) : (pivot, largest);
            }
        }

        return pivot;
    }

    [MethodImpl(Simd.Hot)]
    private void MakeReflector(int j)
    {
        const double SmallestInvertible = 1e-300;
        int at = packed.IndexOf(j, j),
            length = Rows - j;
        double norm = Entrywise.Norm(packed.Data.AsSpan(at, length));
        norm = packed.IsComplex
            ? double.Hypot(norm, Entrywise.Norm(packed.Data.AsSpan(at + packed.ImaginaryOffset, length)))
            : norm;
        if (norm < SmallestInvertible)
        {
            taus[j, 0] = packed[j, j] = 0;
            return;
        }

        Complex head = packed[j, j];
        double diagonal = -Math.CopySign(norm, head.Real);
        Complex scale = 1 / (head - diagonal);
        taus[j, 0] = (diagonal - head) / diagonal;
        packed[j, j] = diagonal;
        MatrixView tail = packed.Block(j + 1, j, length - 1, 1);
        for (int i = 0; i < tail.Rows; i++)
        {
            tail[i, 0] *= scale;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Reflect(int j, in MatrixView y, bool adjoint)
    {
        Complex tau = adjoint ? Complex.Conjugate(taus[j, 0]) : taus[j, 0];
        if (tau == 0)
        {
            return;
        }

        fixed (
            double* vData = packed.Data,
                yData = y.Data
        )
        {
            double* v = vData + packed.IndexOf(j + 1, j);
            for (int column = 0; column < y.Columns; column++)
            {
                var pair = new ColumnPair(
                    v,
                    packed.ImaginaryOffset,
                    yData + y.IndexOf(j + 1, column),
                    y.ImaginaryOffset,
                    Rows - j - 1
                );
                Complex head = y[j, column],
                    factor = -tau * (head + pair.Dot());
                y[j, column] = head + factor;
                pair.Add(factor);
            }
        }
    }
}
