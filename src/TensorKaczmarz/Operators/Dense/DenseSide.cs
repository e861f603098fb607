using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Operators;

/// <summary>What the two sides of a dense system share: one block for all Fourier slices, worked on slice by slice.</summary>
/// <typeparam name="TFactor">What is kept of a block that will come again.</typeparam>
internal abstract class DenseSide<TFactor>(DenseOperator a, double[] squaredNorms, int rightHandSides) : IKaczmarzSide
    where TFactor : struct
{
    /// <summary>A step's own error shrinks with the residual, so it needs less than full accuracy.</summary>
    protected const double StepAccuracy = 1e-11;

    // What it costs to set up the kernels for one slice, counted as operations.
    private const double SliceOverhead = 2e4;

    // In the estimate that picks the number of threads, factoring a larger block costs no more for each slice than this one.
    private const int LargestCostedBlock = 64;

    private readonly ParsevalSums sums = new(a.ByRows.Plan, squaredNorms.Length, a.Arena);
    private readonly Dictionary<long, TFactor?[]> kept = [];
    private readonly double[] weights = new double[squaredNorms.Length];
    private TFactor?[]? factors;

    public double[] SquaredNorms => squaredNorms;

    protected DenseOperator A => a;

    /// <summary>The step being taken.</summary>
    protected BlockStep Step { get; private set; }

    /// <summary>For a step along the transpose, what each residual of the block is multiplied by.</summary>
    protected ReadOnlySpan<double> Weights => weights.AsSpan(0, Step.Block.Count);

    /// <summary>Whether the block's slices are consecutive.</summary>
    protected bool IsRun => Step.Block[^1] - Step.Block[0] == Step.Block.Count - 1;

    public virtual void MeasureResiduals(double[] squaredNorms)
    {
        Workers.For(a.Count, Flops(squaredNorms.Length), this, static (side, f) =>
            side.Residual(f).SquaredRowNorms(side.sums[f])
        );
        sums.Total(squaredNorms);
    }

    public virtual void Take(in BlockStep step)
    {
        Step = step;
        factors = KeptFactors(step);
        if (step.Kind != StepKind.Project)
        {
            SetWeights(step);
        }

        Workers.For(a.Count, Flops(step.Block.Count), this, static (side, f) => side.TakeIn(f));
    }

    /// <summary>One Fourier slice of all this side's residuals, a row for each.</summary>
    protected abstract MatrixView Residual(int f);

    protected abstract void TakeIn(int f);

    protected abstract TFactor Factor(int f, in MatrixView block, Arena arena);

    /// <summary>The block's factor: new, or kept from the last time.</summary>
    protected TFactor FactorOnce(int f, in MatrixView block, Arena scratch)
    {
        if (factors is null)
        {
            return Factor(f, block, scratch);
        }

        if (factors[f] is TFactor known)
        {
            return known;
        }

        // Consecutive slices are a view on A, which lasts. Any other block is a copy in scratch space, which does not.
        MatrixView lasting = IsRun ? block : a.Arena.Copy(block);
        TFactor factor = Factor(f, lasting, a.Arena);
        factors[f] = factor;
        return factor;
    }

    /// <summary>A place for the factor of each Fourier slice, or null if this step's are not worth keeping.</summary>
    private TFactor?[]? KeptFactors(in BlockStep step)
    {
        if (step.Key is not long key || step.Kind != StepKind.Project || step.Block.Count <= 1)
        {
            return null;
        }

        if (!kept.TryGetValue(key, out TFactor?[]? bySlice))
        {
            bySlice = new TFactor?[a.Count];
            kept[key] = bySlice;
        }

        return bySlice;
    }

    private void SetWeights(in BlockStep step)
    {
        for (int i = 0; i < step.Block.Count; i++)
        {
            weights[i] = step.Kind == StepKind.Average ? 1 / squaredNorms[step.Block[i]] : 1;
        }
    }

    private double Flops(int slices)
    {
        double blockEntries = a.ByRows.Entries / squaredNorms.Length * slices;
        int columns = rightHandSides + Math.Min(slices, LargestCostedBlock);
        return (a.Count * SliceOverhead) + (4 * blockEntries * columns);
    }
}
