using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>
/// Sums examples into <see cref="RecordingSums"/>. Each fold gets one stretch of each recording, so the sums of a long one
/// take no more room than those of a short one.
/// </summary>
internal sealed class LagAccumulator(LagShape shape, Lazy<RowGuess> guess, WildTargets? wild, GatherTally tally)
{
    private const int Folds = RecordingSums.FoldCount;

    private readonly RecordingSums sums = RecordingSums.Empty(shape);
    private readonly ExampleWindows examples = new(shape, guess, tally);

    // Within the recording: its stretches so far, the examples that each is to hold, and those used.
    private List<Stretch> stretches = [];
    private long stretchLength;
    private long used;

    // A recording that ends within its first chunk is summed straight into the folds.
    private bool mayGoOn;

    // The stretch of the example before, if that was used.
    private Stretch? open;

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
            stretchLength = Ceiling.Divide(examples.IsUsed.AsSpan().Count(true), Folds);
            mayGoOn = chunk.Rows == ChunkReader.ChunkRows;
        }

        // Time runs from the last example to the first.
        int end = examples.Count;
        for (int example = examples.Count - 1; example >= 0; example--)
        {
            if (examples.IsUsed[example] && used == stretches.Count * stretchLength)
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

    // The length of a recording is not known, so whenever there are two stretches for each fold, they are joined in pairs.
    private void BeginStretch()
    {
        if (stretches.Count == 2 * Folds)
        {
            stretches = JoinedIntoFolds(_ => new LagSums(shape));
            stretchLength *= 2;
            open = open is null ? null : stretches[^1];
        }

        stretches.Add(new Stretch(mayGoOn ? new LagSums(shape) : sums.Folds[stretches.Count]));
    }

    private List<Stretch> JoinedIntoFolds(Func<int, LagSums> sumsOfFold)
    {
        List<Stretch> joined = [];
        for (int fold = 0; fold < Folds; fold++)
        {
            int first = fold * stretches.Count / Folds;
            int end = (fold + 1) * stretches.Count / Folds;
            joined.Add(new Stretch(sumsOfFold(fold)));
            stretches[first..end].ForEach(joined[fold].Append);
        }

        return joined;
    }

    // Where a run of examples ends or begins, the edge is what this window shares with the one before.
    [MethodImpl(Simd.Hot)]
    private void Follow(int example)
    {
        Stretch? stretch = examples.IsUsed[example] ? stretches[^1] : null;
        if (stretch != open)
        {
            SwitchRun(stretch, examples.WindowOf(example)[shape.Inputs..]);
        }

        used += stretch is null ? 0 : 1;
    }

    private void SwitchRun(Stretch? next, ReadOnlySpan<double> shared)
    {
        double[] edge = shared.ToArray();
        open?.Sums.Edges.Add(edge, isRising: false);
        next?.Sums.Edges.Add(edge, isRising: true);
        open = next;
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
        stretches[^1].Sums.Products.Add(products.ColumnRange(0, width));
        PlainMatrix.Over(stretches[^1].Totals, shape.Size, 1).Add(products.Column(width));
    }

    [MethodImpl(Simd.Hot)]
    private void TakeFactors(int example, Span<double> factors)
    {
        ReadOnlySpan<double> targets = examples.TargetsOf(example);
        examples.WindowOf(example)[..shape.Inputs].CopyTo(factors);
        targets.CopyTo(factors[shape.Inputs..]);
        factors[^1] = 1;

        Stretch stretch = stretches[^1];
        double[] squares = stretch.Sums.TargetSquares;
        stretch.Count++;
        for (int output = 0; output < targets.Length; output++)
        {
            squares[output] += targets[output] * targets[output];
            stretch.Totals[shape.Size + output] += targets[output];
        }
    }

    private void EndRecording()
    {
        if (used == 0)
        {
            tally.UnusedRecordings += examples.Count > 0 ? 1 : 0;
            return;
        }

        SwitchRun(next: null, examples.WindowOf(0)[..shape.Overlap]);
        List<Stretch> folds = mayGoOn ? JoinedIntoFolds(fold => sums.Folds[fold]) : stretches;
        var mean = new double[shape.Size + shape.Outputs];
        folds.ForEach(fold => Entrywise.Add(mean, fold.Totals, 1.0 / used));

        double[] origin = examples.Origin;
        double OriginAt(int at) => at < shape.Size ? origin[at % shape.Inputs] : origin[shape.Inputs + at - shape.Size];
        sums.JoinMean(sums.Examples, [.. mean.Select((value, at) => value + OriginAt(at))], used);
        sums.Between.Examples++;
        folds.ForEach(fold => fold.Centre(mean));

        stretches = [];
        used = 0;
    }
}
