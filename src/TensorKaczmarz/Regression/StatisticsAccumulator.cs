using System.Runtime.CompilerServices;
using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>Folds examples into <see cref="SufficientStatistics"/> a batch at a time, in memory that does not grow with their number.</summary>
internal sealed class StatisticsAccumulator : IDisposable
{
    private const int BatchEntries = 1 << 22;

    private readonly int inputs,
        width,
        depth;
    private readonly TubePlan plan;
    private readonly double[] means;
    private readonly Tensor3 batch;
    private Arena factorArena = new();
    private Spectrum? factor;
    private long examples;
    private int waiting;

    public StatisticsAccumulator(int inputs, int outputs, int depth, bool centered)
    {
        (this.inputs, width, this.depth, plan) = (inputs, inputs + outputs, depth, TubeTransform.Fourier.Plan(depth));
        means = new double[centered ? width : 0];
        batch = new Tensor3(
            (int)Math.Max(8, Math.Min(Math.Max(256, 2L * width), BatchEntries / ((long)width * depth))),
            width,
            depth
        );
    }

    public long Examples => examples + waiting;

    /// <summary>Adds one example: the samples of each input, and then of each output.</summary>
    public void Add(ReadOnlySpan<double> example)
    {
        example.CopyTo(batch.Values.AsSpan(waiting++ * width * depth, width * depth));
        if (waiting == batch.Rows)
        {
            Flush();
        }
    }

    public void Add(SufficientStatistics shard) => Fold(shard.Factor, shard.Examples, shard.Means);

    public SufficientStatistics Build()
    {
        Flush();
        Tensor3 r = factor?.ToTensor() ?? throw new InvalidOperationException("There are no examples.");
        return double.IsFinite(Entrywise.MaxMagnitude(r.Values))
            ? new SufficientStatistics(r, inputs, examples, [.. means])
            : throw new OverflowException("The data is too large to sum in double precision.");
    }

    public void Dispose() => factorArena.Dispose();

    /// <summary>Subtracts each channel's value from all its samples.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Subtract(Tensor3 examples, ReadOnlySpan<double> offsets)
    {
        for (int tube = 0; tube < examples.Rows * examples.Columns && !offsets.IsEmpty; tube++)
        {
            double offset = offsets[tube % examples.Columns];
            foreach (ref double value in examples.Values.AsSpan(tube * examples.Depth, examples.Depth))
            {
                value -= offset;
            }
        }
    }

    private void Flush()
    {
        if (waiting > 0)
        {
            Tensor3 rows = waiting == batch.Rows ? batch : batch[..waiting, .., ..];
            double[] batchMeans = MeansOf(rows);
            Subtract(rows, batchMeans);
            Fold(rows, waiting, batchMeans);
            waiting = 0;
        }
    }

    // Summing differences from the first sample keeps a large offset out of the sum, and centres a constant channel exactly.
    [MethodImpl(Simd.Hot)]
    private double[] MeansOf(Tensor3 rows)
    {
        var result = new double[means.Length];
        for (int channel = 0; channel < result.Length; channel++)
        {
            double origin = rows.Values[channel * depth],
                sum = 0;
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

    // R ← the triangle of [R; rows; gap]. The last row, √(n₁n₂/(n₁+n₂))·(mean₂ − mean₁), moves both parts to their joint mean.
    private void Fold(Tensor3 rows, long count, double[] rowMeans)
    {
        double share = (double)count / (examples + count),
            weight = Math.Sqrt(examples * share);
        var gap = new Tensor3(1, width, depth);
        for (int channel = 0; channel < means.Length; channel++)
        {
            gap.Values.AsSpan(channel * depth, depth).Fill(weight * (rowMeans[channel] - means[channel]));
            means[channel] += share * (rowMeans[channel] - means[channel]);
        }

        using Arena scratch = Arena.Borrow();
        Spectrum[] parts =
        [
            .. new[]
            {
                factor,
                Spectrum.Of(rows, plan, Layout.RowMajor, scratch),
                Spectrum.Of(gap, plan, Layout.RowMajor, scratch),
            }.OfType<Spectrum>(),
        ];
        int height = parts.Sum(part => part.Rows);
        var nextArena = new Arena();
        var next = new Spectrum(plan, Math.Min(height, width), width, Layout.ColumnMajor, nextArena);
        Workers.For(next.Count, 4.0 * height * width * width * depth, 0, (_, f) =>
        {
            using Arena arena = Arena.Borrow();
            MatrixView stack = arena.Matrix(height, width, plan.IsComplex(f));
            for (int part = 0, top = 0; part < parts.Length; top += parts[part++].Rows)
            {
                parts[part][f].CopyTo(stack.RowRange(top, parts[part].Rows));
            }

            HouseholderQr.Factor(stack, arena).CopyR(next[f]);
        });
        factorArena.Dispose();
        (factor, factorArena, examples) = (next, nextArena, examples + count);
    }
}
