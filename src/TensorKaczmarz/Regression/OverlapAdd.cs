using System.Numerics;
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
    // Windows are filtered in batches. A larger one costs less for each window, but needs more cache and reads further ahead.
    private const int BatchEntries = 1 << 16;
    private const int LargestBatch = 32;

    private readonly RowSource source;
    private readonly RowProduct product;
    private readonly int inputs;
    private readonly int outputs;
    private readonly int window;
    private readonly int hop;
    private readonly int batch;
    private readonly double[] means;
    private readonly double[] taper;
    private readonly double[] row;
    private readonly double[] result;

    // Rings over the positions of the stretch: its centred inputs, and its weighted outputs followed by their total weight.
    private readonly double[] history;
    private readonly double[] sums;

    // The positions in each ring, a power of two.
    private readonly int capacity;

    // Within the stretch: the rows read, the rows given out, and where the next window starts.
    private long length;
    private long emitted;
    private long nextWindow;
    private bool stretchEnded;
    private bool sourceEnded;

    /// <param name="x">The filter, from <see cref="RowProduct.Prepare"/>.</param>
    /// <param name="means">The offsets of the inputs, and then of the outputs.</param>
    /// <param name="source">The recording.</param>
    public OverlapAdd(Spectrum x, double[] means, RowSource source)
    {
        this.source = source;
        this.means = means;
        inputs = x.Rows;
        outputs = x.Columns;
        window = x.Plan.Depth;
        hop = WindowCutter.Hop(window);
        taper = HannWeights(window);

        long windowEntries = (long)window * (inputs + outputs);
        batch = (int)Math.Clamp(BatchEntries / windowEntries, 1, LargestBatch);
        product = new RowProduct(x, batch);

        // Room for a batch's windows, and for the reflection at either end.
        int reach = (3 * window) + (batch * hop);
        capacity = (int)BitOperations.RoundUpToPowerOf2((uint)reach);
        history = new double[capacity * inputs];
        sums = new double[capacity * (outputs + 1)];

        row = new double[inputs];
        result = new double[outputs];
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

        Span<double> sum = SumsAt(emitted);
        emitted++;
        for (int channel = 0; channel < outputs; channel++)
        {
            result[channel] = means[inputs + channel] + (sum[channel] / sum[outputs]);
        }

        sum.Clear();
        return result;
    }

    public void Dispose() => product.Dispose();

    private static double[] HannWeights(int window)
    {
        var weights = new double[window];
        for (int k = 0; k < window; k++)
        {
            weights[k] = Math.Pow(double.SinPi((k + 0.5) / window), 2);
        }

        return weights;
    }

    private void StartStretch()
    {
        length = 0;
        emitted = 0;
        stretchEnded = false;

        // The first window covers only the first hop of rows, so those are blended from as many windows as any others.
        nextWindow = hop - window;
    }

    [MethodImpl(Simd.Inline)]
    private int SlotOf(long position) => (int)(position & (capacity - 1));

    private Span<double> SumsAt(long position) => sums.AsSpan(SlotOf(position) * (outputs + 1), outputs + 1);

    private void ReadAhead()
    {
        // The first windows reach back past the start, and their reflection reaches a whole window forward.
        long needed = Math.Max(window, nextWindow + ((batch - 1) * hop) + window);
        while (length < needed && !stretchEnded)
        {
            sourceEnded = !source(row);
            stretchEnded = sourceEnded || double.IsNaN(row[0]);
            if (stretchEnded)
            {
                return;
            }

            int to = SlotOf(length) * inputs;
            for (int channel = 0; channel < inputs; channel++)
            {
                history[to + channel] = row[channel] - means[channel];
            }

            length++;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void FilterBatch()
    {
        long windowsLeft = (length - nextWindow + hop - 1) / hop;
        if (length == 0 || windowsLeft <= 0)
        {
            return;
        }

        int count = (int)Math.Min(batch, windowsLeft);
        for (int w = 0; w < count; w++)
        {
            LoadWindow(w, nextWindow + (w * hop));
        }

        product.Run();
        for (int w = 0; w < count; w++)
        {
            BlendWindow(w, nextWindow);
            nextWindow += hop;
        }
    }

    // Copies the window that begins at start into row w of the product's input.
    [MethodImpl(Simd.Hot)]
    private void LoadWindow(int w, long start)
    {
        double[] input = product.Input;
        for (int k = 0; k < window; k++)
        {
            int from = SlotOf(Reflect(start + k)) * inputs;
            for (int channel = 0; channel < inputs; channel++)
            {
                input[(((w * inputs) + channel) * window) + k] = history[from + channel];
            }
        }
    }

    // Adds row w of the product's output to the sums, as far as it lies within the stretch.
    [MethodImpl(Simd.Hot)]
    private void BlendWindow(int w, long start)
    {
        double[] output = product.Output;
        int first = (int)Math.Max(0, -start);
        int end = (int)Math.Min(window, length - start);
        for (int k = first; k < end; k++)
        {
            Span<double> sum = SumsAt(start + k);
            sum[outputs] += taper[k];
            for (int channel = 0; channel < outputs; channel++)
            {
                sum[channel] += taper[k] * output[(((w * outputs) + channel) * window) + k];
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

        long period = Math.Max(1, 2 * (length - 1));
        long phase = Math.Abs(position) % period;
        return phase < length ? phase : period - phase;
    }
}
