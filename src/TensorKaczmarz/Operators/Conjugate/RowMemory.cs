using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Operators;

/// <summary>
/// Earlier steps of X, as Q with Qᵀ∗Q = I. They lie in the range of Aᵀ, so X += Q∗Qᵀ∗(C − X) brings X nearer to solving
/// A∗X = B − Z, and leaves it the smallest. Round-off leaks out of that range, and orthogonalising can make the leak grow,
/// so a few rows of simulated round-off go through the same sums beside Q, and show how large it has become.
/// </summary>
internal sealed class RowMemory : IStepMemory
{
    private const int LeakRows = 2;
    private const double LeakOfOneStep = 8 * Precision.Epsilon;

    // A basis that leaks more than this is dropped, since X could never shed what it took from the null space.
    private const double LargestLeak = 1e-10;

    // One pass of Gram and Schmidt leaves round-off along Q, which a second removes.
    private const int Passes = 2;

    private readonly WorkingOperator a;
    private readonly ExtendedIterates iterates;
    private readonly int? keptSteps;
    private readonly Spectrum lastStep;
    private KeptSteps? kept;
    private long seed;

    public RowMemory(WorkingOperator a, ExtendedIterates iterates, int? keptSteps)
    {
        this.a = a;
        this.iterates = iterates;
        this.keptSteps = keptSteps;
        lastStep = iterates.X.Like(a.Arena);
        iterates.Rows.LastStep = lastStep;
    }

    public void AddAndProject(ReadOnlySpan<int> lastBlock)
    {
        if (lastBlock.IsEmpty)
        {
            return;
        }

        using Arena arena = Arena.Borrow();
        Spectrum stepSlices = a.ToSlices(lastStep, arena);
        kept ??= new KeptSteps(a, stepSlices, LeakRows, keptSteps);
        if (!kept.SpanEverything)
        {
            // With as many right-hand sides as it has slices, the step spans the whole block, which is a simpler basis.
            bool spansBlock = lastBlock.Length <= stepSlices.Columns;
            Spectrum steps = spansBlock ? TransposedBlock(kept, lastBlock, arena) : stepSlices;
            seed++;
            kept.ForEachSlice((f, basis) => Add(basis, steps[f]));
        }

        Project(kept, arena);
    }

    // Q·Qᴴ·gap, in place.
    private static void KeepPartAlong(StepBasis basis, in MatrixView gap)
    {
        using Arena arena = Arena.Borrow();
        MatrixView lengths = arena.Matrix(basis.Count, gap.Columns, gap.IsComplex);
        Gemm.Multiply(basis.Directions.Adjoint, gap, lengths);

        // C has a part in the null space, which the leak sees. Where that is all there is to see, X stays.
        if (lengths.SquaredNorm() <= basis.Companions.SquaredNorm() * gap.SquaredNorm())
        {
            gap.Clear();
            return;
        }

        Gemm.Multiply(basis.Directions, lengths, gap);
    }

    // A_Jᵀ
    private Spectrum TransposedBlock(KeptSteps bases, ReadOnlySpan<int> block, Arena arena)
    {
        Spectrum picker = a.FromSlices(bases.UnitColumns(a.Rows, block, arena), arena);
        Spectrum transposed = a.Allocate(a.Columns, block.Length, arena);
        a.MultiplyAdjoint(picker, transposed);
        return a.ToSlices(transposed, arena);
    }

    private void Add(StepBasis basis, in MatrixView steps)
    {
        using Arena arena = Arena.Borrow();
        Span<double> floors = arena.Take(steps.Columns);
        MatrixView leaks = arena.Matrix(LeakRows, steps.Columns, steps.IsComplex);
        RandomMatrix.Fill(leaks, seed);
        for (int j = 0; j < steps.Columns; j++)
        {
            double squaredLength = steps.Column(j).SquaredNorm();
            floors[j] = StepBasis.LeastNewShare * squaredLength;
            leaks.Column(j).Scale(LeakOfOneStep * Math.Sqrt(squaredLength));
        }

        // D ← D − Q·Qᴴ·D
        MatrixView overlap = arena.Matrix(basis.Count, steps.Columns, steps.IsComplex);
        for (int pass = 0; pass < Passes && basis.Count > 0; pass++)
        {
            Gemm.Multiply(basis.Directions.Adjoint, steps, overlap);
            Gemm.Add(basis.Directions, overlap, steps, -1);
            Gemm.Add(basis.Companions, overlap, leaks, -1);
        }

        basis.Extend(steps, steps, leaks, floors);
        if (basis.Companions.SquaredNorm() > LargestLeak * LargestLeak)
        {
            basis.Clear();
        }
    }

    private void Project(KeptSteps bases, Arena arena)
    {
        Spectrum gap = iterates.C.Copy(iterates.C.Layout, arena);
        gap.Add(iterates.X, -1);
        Spectrum move = a.ToSlices(gap, arena);
        bases.ForEachSlice((f, basis) => KeepPartAlong(basis, move[f]));
        iterates.X.Add(a.FromSlices(move, arena), 1);
    }
}
