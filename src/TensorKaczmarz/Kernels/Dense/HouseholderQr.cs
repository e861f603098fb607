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

    // However long the columns, a group has this many, to share the cost of reading each reflector.
    private const int NarrowestGroup = 4;

    // From this many reflectors and columns on, matrix products are quicker than one reflector at a time.
    private const int FewestInBlock = 16;
    private const int WidestPanel = 48;

    // Below this a column counts as zero, since the reciprocal of its norm comes close to overflowing.
    private const double SmallestInvertible = 1e-300;

    // A complex multiply-add, for each entry and reflector.
    private const double FlopsPerTerm = 8;

    private readonly MatrixView packed;
    private readonly MatrixView taus;

    private HouseholderQr(MatrixView packed, MatrixView taus, int rank)
    {
        this.packed = packed;
        this.taus = taus;
        Rank = rank;
    }

    /// <summary>The number of reflectors, and of R's rows.</summary>
    public int Rank { get; }

    public int Rows => packed.Rows;

    public static HouseholderQr Factor(in MatrixView matrix, Arena arena)
    {
        int steps = Math.Min(matrix.Rows, matrix.Columns);
        var qr = new HouseholderQr(matrix, arena.Matrix(steps, 1, matrix.IsComplex), steps);
        qr.FactorColumns(0, steps);
        qr.MultiplyAdjoint(matrix.ColumnRange(steps, matrix.Columns - steps));
        return qr;
    }

    /// <summary>Overwrites a tall matrix with its Q, which is orthonormal whatever the rank.</summary>
    public static void Orthonormalize(in MatrixView matrix)
    {
        using Arena arena = Arena.Borrow();
        HouseholderQr qr = Factor(arena.Copy(matrix), arena);
        arena.Identity(matrix.Rows, matrix.Columns, matrix.IsComplex).CopyTo(matrix);
        qr.Multiply(matrix);
    }

    /// <summary>
    /// Takes the largest remaining column at each step, and stops once all that remains has a norm within the cutoff.
    /// Column j of R is column <c>order[j]</c> of M.
    /// </summary>
    public static HouseholderQr FactorPivoted(in MatrixView matrix, double cutoff, Span<int> order, Arena arena)
    {
        int steps = Math.Min(matrix.Rows, matrix.Columns);
        var qr = new HouseholderQr(matrix, arena.Matrix(steps, 1, matrix.IsComplex), steps);
        MatrixView spare = arena.Matrix(matrix.Rows, 1, matrix.IsComplex);
        for (int j = 0; j < matrix.Columns; j++)
        {
            order[j] = j;
        }

        int rank = 0;
        while (rank < steps)
        {
            int pivot = qr.LargestColumn(rank, out double remainingSquaredNorm);
            if (remainingSquaredNorm <= cutoff * cutoff)
            {
                break;
            }

            SwapColumns(matrix, rank, pivot, spare);
            (order[rank], order[pivot]) = (order[pivot], order[rank]);
            qr.MakeReflector(rank);
            qr.Reflect(rank, matrix.ColumnRange(rank + 1, matrix.Columns - rank - 1), adjoint: true);
            rank++;
        }

        return new HouseholderQr(matrix, qr.taus, rank);
    }

    /// <summary>
    /// Writes R, zeros included, to a matrix of <see cref="Rank"/> rows in any layout. That may be M's own top rows.
    /// </summary>
    public void CopyR(in MatrixView target)
    {
        packed.RowRange(0, Rank).CopyTo(target);
        for (int j = 0; j < Rank; j++)
        {
            MatrixView belowDiagonal = target.Block(j + 1, j, Rank - j - 1, 1);
            belowDiagonal.Clear();
        }
    }

    /// <summary>Y ← Q·Y</summary>
    public void Multiply(in MatrixView y) => Apply(y, adjoint: false);

    /// <summary>Y ← Qᴴ·Y</summary>
    public void MultiplyAdjoint(in MatrixView y) => Apply(y, adjoint: true);

    private static int GroupWidth(in MatrixView matrix) => Math.Max(NarrowestGroup, GroupEntries / Math.Max(1, matrix.Rows));

    private static void SwapColumns(in MatrixView matrix, int first, int second, in MatrixView spare)
    {
        matrix.Column(second).CopyTo(spare);
        matrix.Column(first).CopyTo(matrix.Column(second));
        spare.CopyTo(matrix.Column(first));
    }

    // A head of the columns is factored first, and its reflectors pass over the rest as a block.
    private void FactorColumns(int first, int end)
    {
        while (end - first > FewestInBlock)
        {
            int head = Math.Min(WidestPanel, Ceiling.Multiple((end - first) / 2, FewestInBlock / 2));
            FactorColumns(first, first + head);
            MatrixView vectors = packed.Block(first, first, Rows - first, head);
            MatrixView rest = packed.Block(first, first + head, Rows - first, end - first - head);
            BlockReflectors.Apply(vectors, taus.RowRange(first, head), rest, adjoint: true);
            first += head;
        }

        for (int j = first; j < end; j++)
        {
            MakeReflector(j);
            Reflect(j, packed.ColumnRange(j + 1, end - j - 1), adjoint: true);
        }
    }

    private void Apply(in MatrixView y, bool adjoint)
    {
        if (Rank >= FewestInBlock && y.Columns >= FewestInBlock)
        {
            BlockReflectors.Apply(packed.ColumnRange(0, Rank), taus, y, adjoint);
            return;
        }

        int width = GroupWidth(y);
        int groups = Ceiling.Divide(y.Columns, width);
        double flops = FlopsPerTerm * y.Rows * y.Columns * Rank;
        Workers.For(groups, flops, (qr: this, y, width, adjoint), static (job, group) =>
        {
            int first = group * job.width;
            int count = Math.Min(job.width, job.y.Columns - first);
            job.qr.ReflectAll(job.y.ColumnRange(first, count), job.adjoint);
        });
    }

    // Qᴴ applies H₀ first, and Q applies it last.
    private void ReflectAll(in MatrixView y, bool adjoint)
    {
        for (int step = 0; step < Rank; step++)
        {
            int j = adjoint ? step : Rank - 1 - step;
            Reflect(j, y, adjoint);
        }
    }

    // Looks only at what remains: the rows and columns from this step on.
    [MethodImpl(Simd.Hot)]
    private int LargestColumn(int step, out double remainingSquaredNorm)
    {
        int pivot = step;
        double largest = 0;
        remainingSquaredNorm = 0;
        fixed (double* data = packed.Data)
        {
            for (int j = step; j < packed.Columns; j++)
            {
                double* column = data + packed.IndexOf(step, j);
                var withItself = new ColumnPair(column, packed.ImaginaryOffset, column, packed.ImaginaryOffset, Rows - step);
                double squaredNorm = withItself.Dot().Real;
                remainingSquaredNorm += squaredNorm;
                if (squaredNorm > largest)
                {
                    pivot = j;
                    largest = squaredNorm;
                }
            }
        }

        return pivot;
    }

    [MethodImpl(Simd.Hot)]
    private void MakeReflector(int j)
    {
        var reflector = Reflector.Make(packed.Block(j, j, Rows - j, 1), SmallestInvertible);
        taus[j, 0] = reflector.Tau;
        packed[j, j] = reflector.Beta;
    }

    // Y ← H_j·Y, or H_jᴴ·Y
    [MethodImpl(Simd.Hot)]
    private void Reflect(int j, in MatrixView y, bool adjoint)
    {
        Cancellation.Check();
        Complex tau = adjoint ? Complex.Conjugate(taus[j, 0]) : taus[j, 0];
        if (tau == 0)
        {
            return;
        }

        fixed (double* vData = packed.Data)
        fixed (double* yData = y.Data)
        {
            double* vTail = vData + packed.IndexOf(j + 1, j);
            for (int column = 0; column < y.Columns; column++)
            {
                double* yTail = yData + y.IndexOf(j + 1, column);
                var tails = new ColumnPair(vTail, packed.ImaginaryOffset, yTail, y.ImaginaryOffset, Rows - j - 1);

                // y ← y − τ·(vᴴ·y)·v
                Complex head = y[j, column];
                Complex factor = -tau * (head + tails.Dot());
                y[j, column] = head + factor;
                tails.Add(factor);
            }
        }
    }
}
