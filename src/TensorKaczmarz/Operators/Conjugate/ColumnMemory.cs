using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Operators;

/// <summary>
/// Earlier steps of C, as V with Vᵀ∗G∗V = I for G = Aᵀ∗A, and G∗V beside it. The columns of A∗V are then orthonormal,
/// and Z loses its part along them: C += V∗Vᵀ∗W, with W = Aᵀ∗Z.
/// </summary>
internal sealed class ColumnMemory(WorkingOperator a, ExtendedIterates iterates, int? keptSteps) : IStepMemory
{
    // ⟨d, G·d⟩ is only known to about ε·Σ ‖A_j‖²·|d_j|², and a kept step must stand this far above that.
    private const double GramRoundOff = 1e4 * Precision.Epsilon;

    // One pass of Gram and Schmidt leaves round-off along V, which a second removes.
    private const int Passes = 2;

    private readonly Spectrum cBeforeStep = iterates.C.Copy(iterates.C.Layout, a.Arena);
    private KeptSteps? kept;
    private double[] columnSizes = [];

    public void AddAndProject(ReadOnlySpan<int> lastBlock)
    {
        if (lastBlock.IsEmpty)
        {
            return;
        }

        using Arena arena = Arena.Borrow();

        // The step that C has taken since this was last called.
        Spectrum step = iterates.C.Copy(iterates.C.Layout, arena);
        step.Add(cBeforeStep, -1);
        Spectrum stepSlices = a.ToSlices(step, arena);
        if (kept is null)
        {
            kept = new KeptSteps(a, stepSlices, companionRows: a.Columns, keptSteps);
            columnSizes = MeanSliceNorms(stepSlices.Plan);
        }

        if (!kept.SpanEverything)
        {
            // With as many right-hand sides as it has slices, the step spans the whole block, which is a simpler basis.
            bool spansBlock = lastBlock.Length <= stepSlices.Columns;
            Add(kept, spansBlock ? kept.UnitColumns(a.Columns, lastBlock, arena) : stepSlices, arena);
        }

        Project(kept, arena);
        iterates.C.CopyTo(cBeforeStep);
    }

    // D ← D − V·(G·V)ᴴ·D. Gives the squared G-length that each column has lost.
    private static void MakeConjugate(StepBasis basis, in MatrixView steps, Span<double> lost)
    {
        using Arena arena = Arena.Borrow();
        MatrixView overlap = arena.Matrix(basis.Count, steps.Columns, steps.IsComplex);
        lost.Clear();
        for (int pass = 0; pass < Passes && basis.Count > 0; pass++)
        {
            Gemm.Multiply(basis.Companions.Adjoint, steps, overlap);
            Gemm.Add(basis.Directions, overlap, steps, -1);
            for (int j = 0; j < lost.Length; j++)
            {
                lost[j] += overlap.Column(j).SquaredNorm();
            }
        }
    }

    // ‖A_j‖ in a transformed slice, as the root of its mean square over them.
    private double[] MeanSliceNorms(TubePlan plan) =>
        Array.ConvertAll(iterates.Columns.SquaredNorms, norm => Math.Sqrt(norm / (plan.NormFactor * plan.Depth)));

    private void Add(KeptSteps bases, Spectrum steps, Arena arena)
    {
        ArraySegment<double> floors = arena.Take((long)steps.Count * steps.Columns);
        Span<double> FloorsOf(int f) => floors.AsSpan(f * steps.Columns, steps.Columns);
        bases.ForEachSlice((f, basis) => MakeConjugate(basis, steps[f], FloorsOf(f)));

        // G·D is formed only now, so that no round-off passes from one kept step to the next.
        Spectrum workingSteps = a.FromSlices(steps, arena);
        Spectrum product = workingSteps.Like(arena);
        iterates.Columns.MultiplyGram(workingSteps, product);
        Spectrum images = a.ToSlices(product, arena);

        bases.ForEachSlice((f, basis) =>
        {
            SetFloors(steps[f], images[f], FloorsOf(f));
            basis.Extend(steps[f], images[f], images[f], FloorsOf(f));
        });
    }

    // The floors come in as the squared lengths that the steps have lost.
    private void SetFloors(in MatrixView steps, in MatrixView images, Span<double> floors)
    {
        using Arena arena = Arena.Borrow();
        MatrixView weighted = arena.Copy(steps);
        weighted.ScaleRows(columnSizes);
        for (int j = 0; j < floors.Length; j++)
        {
            double squaredLength = floors[j] + Math.Abs(steps.Column(j).Dot(images.Column(j)));
            floors[j] = (StepBasis.LeastNewShare * squaredLength) + (GramRoundOff * weighted.Column(j).SquaredNorm());
        }
    }

    private void Project(KeptSteps bases, Arena arena)
    {
        Spectrum gradient = a.ToSlices(iterates.Columns.Gradient(), arena);
        Spectrum move = gradient.Like(arena);
        Spectrum gramMove = gradient.Like(arena);
        bases.ForEachSlice((f, basis) =>
        {
            using Arena scratch = Arena.Borrow();
            MatrixView lengths = scratch.Matrix(basis.Count, gradient.Columns, gradient[f].IsComplex);
            Gemm.Multiply(basis.Directions.Adjoint, gradient[f], lengths);
            Gemm.Multiply(basis.Directions, lengths, move[f]);
            Gemm.Multiply(basis.Companions, lengths, gramMove[f]);
        });
        iterates.Columns.Move(a.FromSlices(move, arena), a.FromSlices(gramMove, arena));
    }
}
