using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Operators;

/// <summary>A <see cref="StepBasis"/> for each Fourier slice, with room for as many steps as were asked for or fit.</summary>
internal sealed class KeptSteps
{
    // A sparse A keeps every step if that takes no more entries than this, 32 MB, in each of the three bases.
    private const double EntriesForEveryStep = 1 << 22;

    // Otherwise it keeps this many. More save few iterations, and make each one dearer.
    private const int FewSteps = 16;

    // The products that a slice takes with its basis in one pass of the loop.
    private const int ProductsPerPass = 4;

    private readonly StepBasis[] bases;
    private readonly TubePlan plan;
    private readonly int largestRank;
    private readonly double flopsPerColumn;

    /// <param name="a">The operator.</param>
    /// <param name="step">The transformed slices of a step.</param>
    /// <param name="companionRows">The length of what is kept beside each column.</param>
    /// <param name="count">The steps to keep; null for all, if they fit.</param>
    public KeptSteps(WorkingOperator a, Spectrum step, int companionRows, int? count)
    {
        plan = step.Plan;
        largestRank = Math.Min(a.Rows, a.Columns);
        flopsPerColumn = ProductsPerPass * step.ProductFlops(1);

        // For a dense A, a whole basis is no larger than A.
        bool allFit = a is DenseOperator || (double)largestRank * a.Columns * plan.Depth <= EntriesForEveryStep;
        long steps = count ?? (allFit ? largestRank : FewSteps);
        int capacity = (int)Math.Min(largestRank, steps * step.Columns);
        bases = new StepBasis[plan.SliceCount];
        for (int f = 0; f < bases.Length; f++)
        {
            bases[f] = new StepBasis(a.Columns, companionRows, capacity, plan.IsComplex(f), a.Arena);
        }
    }

    /// <summary>Whether no step could add anything.</summary>
    public bool SpanEverything => bases.All(basis => basis.Count == largestRank);

    public void ForEachSlice(Action<int, StepBasis> body)
    {
        double flops = flopsPerColumn * (1 + bases.Max(basis => basis.Count));
        Workers.For(bases.Length, flops, (bases, body), static (job, f) => job.body(f, job.bases[f]));
    }

    /// <summary>The transformed slices of some columns of the identity.</summary>
    public Spectrum UnitColumns(int rows, ReadOnlySpan<int> columns, Arena arena)
    {
        var units = new Spectrum(plan, rows, columns.Length, Layout.ColumnMajor, arena);
        units.Clear();
        for (int f = 0; f < units.Count; f++)
        {
            for (int j = 0; j < columns.Length; j++)
            {
                units[f].Real(columns[j], j) = 1;
            }
        }

        return units;
    }
}
