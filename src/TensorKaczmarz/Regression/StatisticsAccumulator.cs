using System.Runtime.CompilerServices;
using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>
/// Folds examples into <see cref="SufficientStatistics"/> a batch at a time, in memory that does not grow with their number.
/// </summary>
internal sealed class StatisticsAccumulator : IDisposable
{
    // Each fold factors R again, so a batch should be tall beside it: twice R's rows, and no fewer than UsualBatchRows.
    // BatchEntries caps its memory, but never below FewestBatchRows.
    private const int UsualBatchRows = 256;
    private const int BatchEntries = 1 << 22;
    private const int FewestBatchRows = 8;

    private readonly int inputs;
    private readonly int width;
    private readonly int depth;
    private readonly Centering centering;
    private readonly TubePlan plan;
    private readonly double[] means;
    private readonly Tensor3 batch;
    private Arena factorArena = new();
    private Spectrum? factor;
    private double[] plainMean;
    private long examples;
    private int waiting;

    public StatisticsAccumulator(int inputs, int outputs, int depth, Centering centering)
    {
        this.inputs = inputs;
        this.depth = depth;
        this.centering = centering;
        width = inputs + outputs;
        plan = TubeTransform.Fourier.Plan(depth);
        means = new double[SufficientStatistics.CountMeans(centering, width, depth)];
        plainMean = new double[centering == Centering.None ? width * depth : 0];
        batch = new Tensor3(BatchRows(width, depth), width, depth);
    }

    public long Examples => examples + waiting;

    /// <summary>Adds one example: the samples of each input, and then of each output.</summary>
    public void Add(ReadOnlySpan<double> example)
    {
        int exampleLength = width * depth;
        example.CopyTo(batch.Values.AsSpan(waiting * exampleLength, exampleLength));
        waiting++;
        if (waiting == batch.Rows)
        {
            Flush();
        }
    }

    public void Add(SufficientStatistics shard)
    {
        JoinPlainMean(shard.Examples, shard.PlainMean);
        Fold(shard.Factor, shard.Examples, shard.Means);
    }

    public SufficientStatistics Build()
    {
        Flush();
        if (factor is null)
        {
            throw new InvalidOperationException("There are no examples.");
        }

        Tensor3 r = factor.ToTensor();
        if (!double.IsFinite(Entrywise.MaxMagnitude(r.Values)))
        {
            throw new OverflowException("The data is too large to sum in double precision.");
        }

        return new SufficientStatistics(r, inputs, examples, centering, [.. means]) { PlainMean = [.. plainMean] };
    }

    public void Dispose() => factorArena.Dispose();

    /// <summary>Subtracts each channel's value from all its samples.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Subtract(Tensor3 examples, ReadOnlySpan<double> offsets)
    {
        if (offsets.IsEmpty)
        {
            return;
        }

        for (int tube = 0; tube < examples.Rows * examples.Columns; tube++)
        {
            double offset = offsets[tube % examples.Columns];
            foreach (ref double value in examples.Values.AsSpan(tube * examples.Depth, examples.Depth))
            {
                value -= offset;
            }
        }
    }

    private static int BatchRows(int width, int depth)
    {
        long wanted = Math.Max(UsualBatchRows, 2L * width);
        long affordable = BatchEntries / ((long)width * depth);
        return (int)Math.Max(FewestBatchRows, Math.Min(wanted, affordable));
    }

    private void Flush()
    {
        if (waiting == 0)
        {
            return;
        }

        Tensor3 rows = waiting == batch.Rows ? batch : batch[..waiting, .., ..];
        if (plainMean.Length > 0)
        {
            JoinPlainMean(waiting, MeanExample.Of(rows));
        }

        double[] batchMeans = RemoveMeans(rows);
        Fold(rows, waiting, batchMeans);
        waiting = 0;
    }

    private double[] RemoveMeans(Tensor3 rows)
    {
        if (centering == Centering.Values)
        {
            return MeanExample.Remove(rows);
        }

        double[] channelMeans = MeansOf(rows);
        Subtract(rows, channelMeans);
        return channelMeans;
    }

    // Summing differences from the first sample keeps a large offset out of the sum, and centres a constant channel exactly.
    [MethodImpl(Simd.Hot)]
    private double[] MeansOf(Tensor3 rows)
    {
        var result = new double[means.Length];
        for (int channel = 0; channel < result.Length; channel++)
        {
            double origin = rows.Values[channel * depth];
            double sum = 0;
            for (int row = 0; row < rows.Rows; row++)
            {
                double partial = 0;
                foreach (double value in rows.Values.AsSpan(((row * width) + channel) * depth, depth))
                {
                    partial += value - origin;
                }

                sum += partial;
            }

            result[channel] = origin + (sum / ((double)rows.Rows * depth));
        }

        return result;
    }

    // R ← the triangle of [R; rows; gap]
    private void Fold(Tensor3 rows, long count, double[] rowMeans)
    {
        Tensor3 gap = JoinMeans(count, rowMeans);

        using Arena scratch = Arena.Borrow();
        Spectrum rowSlices = Spectrum.Of(rows, plan, Layout.RowMajor, scratch);
        Spectrum gapSlices = Spectrum.Of(gap, plan, Layout.RowMajor, scratch);
        Spectrum[] parts = factor is null ? [rowSlices, gapSlices] : [factor, rowSlices, gapSlices];

        var nextArena = new Arena();
        factor = TriangleOf(parts, nextArena);
        factorArena.Dispose();
        factorArena = nextArena;
        examples += count;
    }

    // Updates the means. Returns the row √(n₁n₂/(n₁+n₂))·(mean₂ − mean₁), which moves both parts to their joint mean.
    private Tensor3 JoinMeans(long count, double[] rowMeans)
    {
        double share = (double)count / (examples + count);
        double weight = Math.Sqrt(examples * share);
        var gap = new Tensor3(1, width, depth);
        int samplesPerMean = centering == Centering.Values ? 1 : depth;
        for (int at = 0; at < means.Length; at++)
        {
            double difference = rowMeans[at] - means[at];
            gap.Values.AsSpan(at * samplesPerMean, samplesPerMean).Fill(weight * difference);
            means[at] += share * difference;
        }

        return gap;
    }

    private void JoinPlainMean(long count, double[] rowMean)
    {
        if (rowMean.Length == 0)
        {
            plainMean = [];
            return;
        }

        double share = (double)count / (examples + count);
        for (int at = 0; at < plainMean.Length; at++)
        {
            plainMean[at] += share * (rowMean[at] - plainMean[at]);
        }
    }

    // The R of the t-QR of the parts, one above the other.
    private Spectrum TriangleOf(Spectrum[] parts, Arena arena)
    {
        int height = parts.Sum(part => part.Rows);
        var triangle = new Spectrum(plan, Math.Min(height, width), width, Layout.ColumnMajor, arena);
        double flops = 4.0 * height * width * width * depth;
        Workers.For(triangle.Count, flops, 0, (_, f) =>
        {
            using Arena scratch = Arena.Borrow();
            MatrixView stack = scratch.Matrix(height, width, plan.IsComplex(f));
            int top = 0;
            foreach (Spectrum part in parts)
            {
                part[f].CopyTo(stack.RowRange(top, part.Rows));
                top += part.Rows;
            }

            HouseholderQr.Factor(stack, scratch).CopyR(triangle[f]);
        });
        return triangle;
    }
}
