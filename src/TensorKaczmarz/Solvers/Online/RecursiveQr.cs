using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// Recursive least squares in square-root form, with a triangle for each transformed slice. It minimises
/// Σᵢ forgetting^(age of i)·‖Aᵢ∗X − Bᵢ‖² + damping²·‖X − start‖². No inverse is kept, so there is none to wind up.
/// </summary>
internal sealed class RecursiveQr : IOnlineMethod
{
    // Slices are transformed in batches of about this many entries.
    private const int BatchEntries = 1 << 16;

    // Round-off ε in a direction of strength σ moves X by ε/σ² of the noise. Forgetting takes a direction that is no longer
    // excited through every strength, so it is dropped while that is still small.
    private const double FadedDirection = 1e-7;

    // A column that has been zero for so long that its rows have faded by this much is forgotten, well before they underflow.
    private const double FadedColumn = 1e-60;

    // A rotation, for each entry of the triangle and each frontal slice.
    private const double FlopsPerEntry = 6;

    private readonly Tensor3 start;
    private readonly double fading;
    private readonly double damping;
    private readonly TubePlan plan;
    private readonly RowTriangle[] triangles;

    // The count of slices when each column, and when any column, was last not zero. The triangles stand as of the latter.
    private readonly long[] lastSeen;
    private long lastSeenAny;
    private long count;

    public RecursiveQr(Tensor3 start, double forgetting, double damping)
    {
        this.start = start;
        this.damping = damping;
        fading = Math.Sqrt(forgetting);
        MemoryGuard.Require(
            2 * Entries / start.Depth,
            $"An exact online solve for {Columns} columns",
            "Give OnlineLeastSquares a Window, or solve with auto or cgls.",
            copies: start.Depth + 2
        );

        plan = start.Transform.Plan(start.Depth);
        triangles = [.. Enumerable.Range(0, plan.SliceCount).Select(NewTriangle)];
        lastSeen = new long[Columns];
        if (!Forgets)
        {
            AddRidge(triangles);
        }
    }

    /// <summary>The least rank of a transformed slice, as the last solve found it.</summary>
    public int LeastRank { get; private set; }

    private int Columns => start.Rows;

    private double Entries => (Columns + 1.0) * (Columns + start.Columns) * start.Depth;

    private bool Forgets => fading < 1;

    public void Add(ITensorOperator a, Tensor3 b)
    {
        int batch = Math.Max(1, BatchEntries / Columns / start.Depth);
        for (int first = 0; first < a.Rows; first += batch)
        {
            int end = Math.Min(first + batch, a.Rows);
            AddBatch(DenseRows(a, first, end), b[first..end, .., ..]);
        }
    }

    public Tensor3 Solve()
    {
        RowTriangle[] current = Forgets && damping > 0 ? CopyWithRidge() : triangles;
        double roundOff = Columns * RankCutoff.Relative((int)Math.Min(count, int.MaxValue), Columns, start.Depth);
        double cutoff = Forgets ? Math.Max(roundOff, FadedDirection) : roundOff;
        var solver = new TriangleSolver(ColumnSizes(current), cutoff, roundOff);

        using Arena arena = Arena.Borrow();
        Spectrum x = Spectrum.Of(start, plan, Layout.ColumnMajor, arena);
        var ranks = new int[x.Count];
        Workers.For(x.Count, FlopsPerEntry * Entries, 0, (_, f) => ranks[f] = solver.MoveToSolution(current[f], x[f]));
        LeastRank = ranks.Min();
        Tensor3 solution = x.ToTensor();
        if (!double.IsFinite(Entrywise.MaxMagnitude(solution.Values)))
        {
            throw new OverflowException("The solution is too large for double precision.");
        }

        return solution;
    }

    private static Tensor3 DenseRows(ITensorOperator a, int first, int end)
    {
        if (a is not SparseTensor3 sparse)
        {
            return ((Tensor3)a)[first..end, .., ..];
        }

        var rows = new Tensor3(end - first, a.Columns, a.Depth);
        for (int i = first; i < end; i++)
        {
            foreach (SparseEntry entry in sparse.Storage.Row(i))
            {
                rows[i - first, entry.Column, entry.Shift] = entry.Value;
            }
        }

        return rows;
    }

    private RowTriangle NewTriangle(int slice) => new(Columns, start.Columns, plan.IsComplex(slice));

    private void AddBatch(Tensor3 a, Tensor3 b)
    {
        double[] fades = CountRows(a);
        using Arena arena = Arena.Borrow();
        Spectrum rows = Spectrum.Of(a.Beside(b), plan, Layout.RowMajor, arena);
        Workers.For(rows.Count, FlopsPerEntry * Entries * a.Rows, (triangles, rows, fades), static (job, f) =>
        {
            RowTriangle triangle = job.triangles[f];
            for (int i = 0; i < job.rows.Rows; i++)
            {
                // [R Z] ← the triangle of [√forgetting·[R Z]; Aᵢ Bᵢ]
                Cancellation.Check();
                triangle.Fade(job.fades[i]);
                job.rows[f].RowRange(i, 1).CopyTo(triangle.NextRow);
                triangle.Absorb();
            }
        });
    }

    // Returns how much to fade before each row. A zero row changes no solution, so its share waits for the next that does.
    private double[] CountRows(Tensor3 a)
    {
        var fades = new double[a.Rows];
        for (int i = 0; i < a.Rows; i++)
        {
            long seenBefore = lastSeenAny;
            count++;
            for (int j = 0; j < Columns; j++)
            {
                if (Entrywise.MaxMagnitude(a.Values.AsSpan(((i * Columns) + j) * a.Depth, a.Depth)) > 0)
                {
                    lastSeen[j] = count;
                    lastSeenAny = count;
                }
            }

            fades[i] = Math.Pow(fading, lastSeenAny - seenBefore);
        }

        return fades;
    }

    // The ridge must not fade, so it joins a copy.
    private RowTriangle[] CopyWithRidge()
    {
        RowTriangle[] copies = [.. Enumerable.Range(0, plan.SliceCount).Select(NewTriangle)];
        foreach ((RowTriangle triangle, RowTriangle copy) in triangles.Zip(copies))
        {
            triangle.CopyTo(copy);
            copy.Fade(Math.Pow(fading, count - lastSeenAny));
        }

        AddRidge(copies);
        return copies;
    }

    // The rows damping·[I start]
    private void AddRidge(RowTriangle[] targets)
    {
        if (damping == 0)
        {
            return;
        }

        using Arena arena = Arena.Borrow();
        Spectrum centre = Spectrum.Of(start, plan, Layout.RowMajor, arena);
        for (int f = 0; f < targets.Length; f++)
        {
            MatrixView row = targets[f].NextRow;
            for (int j = 0; j < Columns; j++)
            {
                row.Real(0, j) = damping;
                centre[f].RowRange(j, 1).CopyTo(row.ColumnRange(Columns, start.Columns), damping);
                targets[f].Absorb();
            }
        }
    }

    // Over all the transformed slices, so that one which holds only round-off is seen to be zero.
    private double[] ColumnSizes(RowTriangle[] current)
    {
        var sizes = new double[Columns];
        foreach (RowTriangle triangle in current)
        {
            TriangleSolver.RaiseToLargest(triangle.R, sizes);
        }

        for (int j = 0; j < Columns; j++)
        {
            bool isForgotten = damping == 0 && Math.Pow(fading, lastSeenAny - lastSeen[j]) < FadedColumn;
            sizes[j] = isForgotten ? 0 : sizes[j];
        }

        return sizes;
    }
}
