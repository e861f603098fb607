using System.Runtime.CompilerServices;
using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>
/// Runs a learned filter over a recording of any length, one output row for each input row. Windows overlap and are blended
/// with Hann weights. Each stretch between missing rows is filtered on its own, with its ends reflected.
/// </summary>
internal sealed class OverlapAdd : IDisposable
{
    private readonly RowSource source;
    private readonly RowProduct product;
    private readonly int inputs,
        outputs,
        window,
        hop,
        batch,
        capacity;
    private readonly double[] means,
        taper,
        row,
        result;

    // Rings over the positions of the stretch: its centred inputs, and its weighted outputs followed by their total weight.
    private readonly double[] history,
        sums;
    private long length,
        emitted,
        nextWindow;
    private bool stretchEnded,
        sourceEnded;

    /// <param name="x">The filter, from <see cref="RowProduct.Prepare"/>.</param>
    /// <param name="means">The offsets of the inputs, and then of the outputs.</param>
    /// <param name="source">The recording.</param>
    public OverlapAdd(Spectrum x, double[] means, RowSource source)
    {
        (this.source, this.means, inputs, outputs, window) = (source, means, x.Rows, x.Columns, x.Plan.Depth);
        (hop, batch) = (WindowCutter.Hop(window), (int)Math.Clamp((1 << 16) / ((long)window * (inputs + outputs)), 1, 32));
        capacity = (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)((3 * window) + (batch * hop)));
        product = new RowProduct(x, batch);
        taper = [.. Enumerable.Range(0, window).Select(k => Math.Pow(double.SinPi((k + 0.5) / window), 2))];
        (row, result, history, sums) = (
            new double[inputs],
            new double[outputs],
            new double[capacity * inputs],
            new double[capacity * (outputs + 1)]
        );
        StartStretch();
    }

    /// <summary>Fills in the next input row, with NaN in front if it is missing. Returns false at the end.</summary>
    public delegate bool RowSource(Span<double> row);

    /// <summary>The output for the next input row: NaN if that row is missing, and nothing past the end.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<double> Next()
    {
        while (emitted >= Math.Min(nextWindow, length))
        {
            if (stretchEnded && emitted == length)
            {
                if (sourceEnded)
                {
                    return [];
                }

                StartStretch();
                Array.Fill(result, double.NaN);
                return result;
            }

            ReadAhead();
            FilterBatch();
        }

        Span<double> sum = SumsAt(emitted++);
        for (int channel = 0; channel < outputs; channel++)
        {
            result[channel] = means[inputs + channel] + (sum[channel] / sum[outputs]);
        }

        sum.Clear();
        return result;
    }

    public void Dispose() => product.Dispose();

    private void StartStretch() => (length, emitted, nextWindow, stretchEnded) = (0, 0, hop - window, false);

    private Span<double> SumsAt(long position) => sums.AsSpan((int)(position & (capacity - 1)) * (outputs + 1), outputs + 1);

    private void ReadAhead()
    {
        // The first windows reach back past the start, and their reflection reaches a whole window forward.
        long needed = Math.Max(window, nextWindow + ((batch - 1) * hop) + window);
        while (length < needed && !stretchEnded)
        {
            sourceEnded = !source(row);
            stretchEnded = sourceEnded || double.IsNaN(row[0]);
            for (int channel = 0; channel < inputs && !stretchEnded; channel++)
            {
                history[((length & (capacity - 1)) * inputs) + channel] = row[channel] - means[channel];
            }

            length += stretchEnded ? 0 : 1;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void FilterBatch()
    {
        int count = length == 0 ? 0 : (int)Math.Min(batch, (length - nextWindow + hop - 1) / hop);
        (double[] input, double[] output) = (product.Input, product.Output);
        for (int w = 0; w < count; w++)
        {
            for (int k = 0; k < window; k++)
            {
                int from = (int)(Reflect(nextWindow + (w * hop) + k) & (capacity - 1)) * inputs;
                for (int channel = 0; channel < inputs; channel++)
                {
                    input[(((w * inputs) + channel) * window) + k] = history[from + channel];
                }
            }
        }

        if (count > 0)
        {
            product.Run();
        }

        for (int w = 0; w < count; w++, nextWindow += hop)
        {
            for (int k = (int)Math.Max(0, -nextWindow); k < window && nextWindow + k < length; k++)
            {
                Span<double> sum = SumsAt(nextWindow + k);
                sum[outputs] += taper[k];
                for (int channel = 0; channel < outputs; channel++)
                {
                    sum[channel] += taper[k] * output[(((w * outputs) + channel) * window) + k];
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private long Reflect(long position)
    {
        if (position >= 0 && position < length)
        {
            return position;
        }

        long period = Math.Max(1, 2 * (length - 1)),
            phase = Math.Abs(position) % period;
        return phase < length ? phase : period - phase;
    }
}
