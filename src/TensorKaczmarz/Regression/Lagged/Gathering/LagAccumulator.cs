using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>Sums examples into <see cref="RecordingSums"/>, and deals stretches of time to the folds in turn.</summary>
internal sealed class LagAccumulator(LagShape shape, Lazy<RowGuess> guess, WildTargets? wild, GatherTally tally)
{
    private const int Folds = RecordingSums.FoldCount;
    private const int NoFold = -1;

    private readonly RecordingSums sums = RecordingSums.Empty(shape);
    private readonly ExampleWindows examples = new(shape, guess, tally);

    // Within the recording, for each fold: its examples, and the sum of their windows and then of their targets.
    private readonly long[] counts = new long[Folds];
    private readonly MatrixView totals = PlainMatrix.Zeros(shape.Size + shape.Outputs, Folds);

    // Within the recording: the examples used, the stretches begun, and where the last of those ends.
    private long used;
    private int stretches;
    private long stretchEnd;
    private int shortestStretch;

    // The fold of the example before, if that was used.
    private int openFold = NoFold;

    public void Add(RowChunk chunk)
    {
        if (chunk.StartsRecording)
        {
            EndRecording();
        }

        tally.Rows += chunk.Rows;
        examples.Load(chunk);
        wild?.Reject(examples, tally.Rejected);
        if (used == 0)
        {
            shortestStretch = Ceiling.Divide(examples.IsUsed.AsSpan().Count(true), Folds);
        }

        // Time runs from the last example to the first.
        int end = examples.Count;
        for (int example = examples.Count - 1; example >= 0; example--)
        {
            if (examples.IsUsed[example] && used == stretchEnd)
            {
                AddProducts(example + 1, end);
                end = example + 1;
                BeginStretch();
            }

            Follow(example);
        }

        AddProducts(0, end);
    }

    /// <summary>The sums of all that was added, after which nothing may be.</summary>
    public RecordingSums Finish()
    {
        EndRecording();
        return sums;
    }

    private int Fold => (stretches - 1) % Folds;

    // The length of a recording is not known, so stretches grow with it. That keeps them few, and the folds about equal.
    private void BeginStretch()
    {
        stretches++;
        stretchEnd = used + Math.Max(shortestStretch, used / Folds);
    }

    // Where a run of examples ends or begins, the edge is what this window shares with the one before.
    [MethodImpl(Simd.Hot)]
    private void Follow(int example)
    {
        int fold = examples.IsUsed[example] ? Fold : NoFold;
        if (fold != openFold)
        {
            SwitchRun(fold, examples.WindowOf(example)[shape.Inputs..]);
        }

        used += fold == NoFold ? 0 : 1;
    }

    private void SwitchRun(int fold, ReadOnlySpan<double> shared)
    {
        double[] edge = shared.ToArray();
        if (openFold != NoFold)
        {
            sums.Folds[openFold].Edges.Add(edge, isRising: false);
        }

        if (fold != NoFold)
        {
            sums.Folds[fold].Edges.Add(edge, isRising: true);
        }

        openFold = fold;
    }

    // Σ u·[newest row, y, 1] over some examples of the present stretch.
    private void AddProducts(int first, int end)
    {
        if (!examples.IsUsed.AsSpan(first..end).Contains(true))
        {
            return;
        }

        using Arena arena = Arena.Borrow();
        int width = shape.Inputs + shape.Outputs;
        MatrixView factors = arena.Zeros(width + 1, end - first, complex: false);
        for (int example = first; example < end; example++)
        {
            if (examples.IsUsed[example])
            {
                TakeFactors(example, factors.Values(example - first));
            }
        }

        MatrixView products = arena.Matrix(shape.Size, width + 1, complex: false);
        Gemm.Multiply(examples.Windows.ColumnRange(first, end - first), factors.Transposed, products);
        sums.Folds[Fold].Products.Add(products.ColumnRange(0, width));
        totals.Block(0, Fold, shape.Size, 1).Add(products.Column(width));
    }

    [MethodImpl(Simd.Hot)]
    private void TakeFactors(int example, Span<double> factors)
    {
        ReadOnlySpan<double> targets = examples.TargetsOf(example);
        examples.WindowOf(example)[..shape.Inputs].CopyTo(factors);
        targets.CopyTo(factors[shape.Inputs..]);
        factors[^1] = 1;

        int fold = Fold;
        double[] squares = sums.Folds[fold].TargetSquares;
        counts[fold]++;
        for (int output = 0; output < targets.Length; output++)
        {
            squares[output] += targets[output] * targets[output];
            totals.Real(shape.Size + output, fold) += targets[output];
        }
    }

    private void EndRecording()
    {
        if (used == 0)
        {
            tally.UnusedRecordings += examples.Count > 0 ? 1 : 0;
            return;
        }

        SwitchRun(NoFold, examples.WindowOf(0)[..shape.Overlap]);
        var mean = new double[totals.Rows];
        for (int fold = 0; fold < Folds; fold++)
        {
            Entrywise.Add(mean, totals.Values(fold), 1.0 / used);
        }

        double[] origin = examples.Origin;
        double OriginAt(int at) => at < shape.Size ? origin[at % shape.Inputs] : origin[shape.Inputs + at - shape.Size];
        sums.JoinMean(sums.Examples, [.. mean.Select((value, at) => value + OriginAt(at))], used);
        sums.Between.Examples++;
        for (int fold = 0; fold < Folds; fold++)
        {
            Centre(fold, mean);
        }

        totals.Clear();
        Array.Clear(counts);
        used = 0;
        stretches = 0;
        stretchEnd = 0;
    }

    // Σ(v − μ)² = Σv² − n·v̄² + n·(v̄ − μ)²
    private void Centre(int fold, double[] mean)
    {
        long count = counts[fold];
        if (count == 0)
        {
            return;
        }

        double[] ownMean = Array.ConvertAll(totals.Values(fold).ToArray(), total => total / count);
        LagSums target = sums.Folds[fold];
        target.AddSquare(ownMean, -count);
        target.AddSquare([.. ownMean.Zip(mean, (own, all) => own - all)], count);
        target.Examples += count;
    }
}
