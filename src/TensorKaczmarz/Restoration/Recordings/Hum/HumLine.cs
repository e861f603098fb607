using System.Numerics;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// One harmonic of the mains in one block: each channel is regressed on a carrier, with an amplitude and a phase that drift.
/// Rows are summed in chunks of about an eighth of a second, and the fit is made on those.
/// </summary>
internal sealed class HumLine
{
    // About this share of the noise in the chunks passes into a fitted amplitude.
    private const double NoiseInFit = 0.13;

    // A chunk with more than this times the usual power holds a heartbeat or a spike, and counts for less.
    private const double MostUsualPower = 2;

    // Six seconds, which is longer than a rhythm of the brain keeps its phase.
    private const int SteadyChunks = 48;

    private readonly Complex[] carrier;
    private readonly int chunkRows;

    /// <param name="rows">NaN marks a gap.</param>
    /// <param name="carrier">exp(i·phase) at each row.</param>
    /// <param name="halfPeriod">Of the carrier as it appears, in rows.</param>
    /// <param name="chunkRows">The rows in a chunk.</param>
    public HumLine(double[][] rows, Complex[] carrier, int halfPeriod, int chunkRows)
    {
        this.carrier = carrier;
        this.chunkRows = chunkRows;
        Chunks = Sum(rows, halfPeriod);
        Weigh();
        Amplitudes = [.. Chunks.Select(DriftingAmplitude.Fit)];
        (Powers, Scatters) = Judge();
    }

    /// <summary>For each channel and chunk.</summary>
    public ChunkSums[][] Chunks { get; }

    /// <summary>For each channel and chunk, the a for which the hum is Re(a·carrier).</summary>
    public Complex[][] Amplitudes { get; }

    /// <summary>For each channel, the energy of the fitted line.</summary>
    public double[] Powers { get; }

    /// <summary>For each channel, the energy that noise as strong as that beside the line would have given.</summary>
    public double[] Scatters { get; }

    /// <summary>For each channel, how many times stronger the line is than noise would be.</summary>
    public double[] Prominences => [.. Powers.Zip(Scatters, (power, scatter) => power > 0 ? power / scatter : 0)];

    /// <summary>The sum of the amplitudes' sizes, over all channels and chunks.</summary>
    public double Size => Amplitudes.Sum(amplitudes => amplitudes.Sum(amplitude => amplitude.Magnitude));

    /// <summary>The share of a channel's line that keeps step with the mains for seconds on end.</summary>
    public double Steadiness(int channel)
    {
        double steady = 0;
        double total = 0;
        foreach ((ChunkSums Sums, Complex Amplitude)[] run in Chunks[channel].Zip(Amplitudes[channel]).Chunk(SteadyChunks))
        {
            double norm = run.Sum(chunk => chunk.Sums.Norm);
            Complex sum = run.Select(chunk => chunk.Sums.Norm * chunk.Amplitude).Aggregate(Complex.Add);
            steady += norm > 0 ? ChunkSums.Squared(sum) / norm : 0;
            total += run.Sum(chunk => chunk.Sums.Norm * ChunkSums.Squared(chunk.Amplitude));
        }

        return steady / total;
    }

    /// <summary>Takes the line out of the rows, and adds it to the hum.</summary>
    public void Move(double[][] rows, Excerpt hum)
    {
        for (int channel = 0; channel < rows.Length; channel++)
        {
            Complex[] amplitudes = Amplitudes[channel];
            for (int row = 0; row < carrier.Length; row++)
            {
                double place = ((row + 0.5) / chunkRows) - 0.5;
                int before = Math.Clamp((int)place, 0, amplitudes.Length - 2);
                double real = double.Lerp(amplitudes[before].Real, amplitudes[before + 1].Real, place - before);
                double imaginary = double.Lerp(amplitudes[before].Imaginary, amplitudes[before + 1].Imaginary, place - before);
                double value = (real * carrier[row].Real) - (imaginary * carrier[row].Imaginary);
                rows[channel][row] -= value;
                hum[row, channel] += value;
            }
        }
    }

    // Both sides of the regression lose the mean of the values half a period away. That doubles the line, and removes any
    // offset or drift, which would leak into so short a sum.
    private ChunkSums[][] Sum(double[][] rows, int halfPeriod)
    {
        int end = carrier.Length - halfPeriod;
        var wave = new Complex[carrier.Length];
        for (int row = halfPeriod; row < end; row++)
        {
            wave[row] = carrier[row] - (0.5 * (carrier[row - halfPeriod] + carrier[row + halfPeriod]));
        }

        var values = new double[carrier.Length];
        Array.Fill(values, double.NaN);
        ChunkSums[] SumChannel(double[] series)
        {
            for (int row = halfPeriod; row < end; row++)
            {
                values[row] = series[row] - (0.5 * (series[row - halfPeriod] + series[row + halfPeriod]));
            }

            var chunks = new ChunkSums[Ceiling.Divide(values.Length, chunkRows)];
            for (int chunk = 0; chunk < chunks.Length; chunk++)
            {
                Range span = (chunk * chunkRows)..Math.Min((chunk + 1) * chunkRows, values.Length);
                chunks[chunk] = ChunkSums.Of(values.AsSpan(span), wave.AsSpan(span));
            }

            return chunks;
        }

        return Array.ConvertAll(rows, SumChannel);
    }

    // All channels share the weights, so that one which is a combination of others stays so.
    private void Weigh()
    {
        static double Usual(ChunkSums[] chunks) =>
            Series.Median(chunks.Select(sums => sums.Power).Where(power => power > 0).DefaultIfEmpty());

        double[] usual = Array.ConvertAll(Chunks, Usual);
        int[] varying = [.. Enumerable.Range(0, usual.Length).Where(channel => usual[channel] > 0)];
        for (int chunk = 0; chunk < Chunks[0].Length; chunk++)
        {
            double power = varying.Sum(channel => Chunks[channel][chunk].Power / usual[channel]) / Math.Max(1, varying.Length);
            foreach (ChunkSums[] chunks in Chunks)
            {
                chunks[chunk] = chunks[chunk] with { Weight = MostUsualPower / Math.Max(MostUsualPower, power) };
            }
        }
    }

    private (double[] Powers, double[] Scatters) Judge()
    {
        var powers = new double[Chunks.Length];
        var scatters = new double[Chunks.Length];
        for (int channel = 0; channel < Chunks.Length; channel++)
        {
            foreach ((ChunkSums sums, Complex amplitude) in Chunks[channel].Zip(Amplitudes[channel]))
            {
                Complex fitted = sums.ProductOf(amplitude);
                double weight = sums.Norm > 0 ? sums.Weight / sums.Norm : 0;
                powers[channel] += weight * ChunkSums.Squared(fitted);
                scatters[channel] += weight * NoiseInFit * ChunkSums.Squared(sums.Product - fitted);
            }

            scatters[channel] = Math.Max(scatters[channel], Precision.Epsilon * powers[channel]);
        }

        return (powers, scatters);
    }
}
