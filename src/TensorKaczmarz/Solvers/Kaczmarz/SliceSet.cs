using System.Runtime.CompilerServices;
using TensorKaczmarz.Checks;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz;

/// <summary>
/// The lateral or the horizontal slices of A during a run: their residuals, ways to pick a block, and steps to take with it.
/// Zero slices are left out of every block. A span that is returned holds until the same member is called again.
/// </summary>
public sealed class SliceSet
{
    private readonly IKaczmarzSide side;
    private readonly Random random;
    private readonly double[] norms;
    private readonly double[] residuals;
    private readonly double[] scores;
    private readonly int[] selected;
    private readonly int[] stepped;
    private readonly int nonZeroCount;
    private readonly Dictionary<int, FixedBlocks> blocksBySize = [];
    private (ArraySegment<int> Block, long Key) drawn;
    private int steppedCount;
    private int earlierCount;

    internal SliceSet(IKaczmarzSide side, Random random)
    {
        this.side = side;
        this.random = random;
        norms = side.SquaredNorms;
        nonZeroCount = norms.Count(norm => norm > 0);
        residuals = new double[Count];
        scores = new double[Count];
        selected = new int[Count];
        stepped = new int[Count];
    }

    /// <summary>The number of slices.</summary>
    public int Count => norms.Length;

    /// <summary>Each slice's squared Frobenius norm. Extremely large or small data is first scaled by a power of two.</summary>
    public ReadOnlySpan<double> SquaredNorms => norms;

    internal ReadOnlySpan<int> LastBlock => stepped.AsSpan(0, steppedCount);

    internal ReadOnlySpan<double> LastScores => scores;

    internal bool CanFactorAll => side.CanFactor(Count);

    /// <summary>Whether the last step was the exact projection with every slice.</summary>
    internal bool ProjectedAll { get; private set; }

    /// <summary>Whether a rule is at work. After its run, the buffers behind these slices have gone back to the pool.</summary>
    internal bool IsOpen { get; set; }

    /// <summary>The earlier steps, for a rule that keeps them.</summary>
    internal IStepMemory? Memory { get; set; }

    /// <summary>The largest of some scores.</summary>
    public static double Max(ReadOnlySpan<double> scores) => Entrywise.MaxMagnitude(scores);

    /// <summary>Measures the squared Frobenius norm of each slice's residual. This is the costly part of a greedy rule.</summary>
    public ReadOnlySpan<double> SquaredResiduals()
    {
        RequireOpen();
        side.MeasureResiduals(residuals);
        for (int i = 0; i < residuals.Length; i++)
        {
            residuals[i] = norms[i] > 0 ? residuals[i] : 0;
        }

        return residuals;
    }

    /// <summary>Measures each slice's squared residual over its squared norm; 0 for a zero slice.</summary>
    public ReadOnlySpan<double> Scores()
    {
        RequireOpen();
        side.MeasureResiduals(scores);
        Entrywise.DivideOrZero(scores, norms);
        return scores;
    }

    /// <summary>The slices whose value is at least the threshold.</summary>
    public ReadOnlySpan<int> Reaching(ReadOnlySpan<double> values, double threshold)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Count);
        int count = Entrywise.IndicesReaching(values, threshold, norms, selected);
        return selected.AsSpan(0, count);
    }

    /// <summary>
    /// One of the consecutive runs of <paramref name="size"/> slices, drawn in proportion to its squared norm.
    /// Its factors are computed once and kept.
    /// </summary>
    public ReadOnlySpan<int> Draw(int size)
    {
        Setting.Positive(size, nameof(size));
        if (!blocksBySize.TryGetValue(size, out FixedBlocks? blocks))
        {
            blocks = new FixedBlocks(norms, size);
            blocksBySize[size] = blocks;
        }

        drawn = blocks.Draw(random);
        return drawn.Block;
    }

    /// <summary>The exact projection. Columns: Z −= A_U∗A_U†∗Z. Rows: X += A_J†∗(B_J − Z_J − A_J∗X).</summary>
    public void Project(ReadOnlySpan<int> block) => Take(block, StepKind.Project, null);

    /// <summary>
    /// A step with α·A_blockᵀ/‖A_block‖²_F in place of the pseudoinverse. A large α overshoots;
    /// null takes the length from the residual, which cannot.
    /// </summary>
    public void Relax(ReadOnlySpan<int> block, double? alpha = null) => Take(block, StepKind.Relax, alpha);

    /// <summary>A step along the sum of the single slices' own steps, with its length taken from the residual.</summary>
    public void Average(ReadOnlySpan<int> block) => Take(block, StepKind.Average, null);

    /// <summary>Moves to the best point that the kept steps reach. It must be this side's first move in an iteration.</summary>
    internal void ProjectAlongKeptSteps() => Memory?.AddAndProject(stepped.AsSpan(0, earlierCount));

    internal void ForgetBlock()
    {
        earlierCount = steppedCount;
        steppedCount = 0;
        ProjectedAll = false;
    }

    private static int[] SortedWithoutRepeats(ReadOnlySpan<int> block) => [.. block.ToArray().Distinct().Order()];

    private void RequireOpen()
    {
        if (!IsOpen)
        {
            throw new InvalidOperationException("The slices of a run can be measured and stepped only inside RunIteration.");
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Take(ReadOnlySpan<int> block, StepKind kind, double? alpha)
    {
        RequireOpen();

        // Only the very span that Draw returned has a key, under which its factors are kept.
        long? key = block == drawn.Block.AsSpan() ? drawn.Key : null;
        double squaredNorm = 0;
        steppedCount = 0;
        for (int i = 0; i < block.Length; i++)
        {
            int slice = block[i];
            if ((uint)slice >= Count)
            {
                throw new ArgumentOutOfRangeException(
                    nameof(block),
                    $"The block holds slice {slice}, but there are {Count} slices."
                );
            }

            if (i > 0 && slice <= block[i - 1])
            {
                Take(SortedWithoutRepeats(block), kind, alpha);
                return;
            }

            // A zero slice is not counted, so the next one overwrites it.
            stepped[steppedCount] = slice;
            steppedCount += norms[slice] > 0 ? 1 : 0;
            squaredNorm += norms[slice];
        }

        ProjectedAll = kind == StepKind.Project && steppedCount == nonZeroCount;
        if (steppedCount > 0)
        {
            var slices = new ArraySegment<int>(stepped, 0, steppedCount);
            side.Take(new BlockStep(slices, kind, alpha / squaredNorm, key));
        }
    }
}
