using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Applies a <see cref="RecordingFilter"/> to one stream of rows, a block at a time.</summary>
internal sealed class StreamingFilter
{
    private const int CoreRows = 8192;

    // One window for the pilot, and one for the filter that it guides.
    private const int MarginRows = 2 * SpectralBasis.LongestWindow;

    // Shorter stretches match each other's noise.
    private const int ShortestStretch = 16;

    // Keeps the weight of a window finite where it expects no error at all.
    private const double LeastRisk = 1e-6;

    private readonly RecordingFilter filter;
    private readonly FrameShrinker[] shrinkers;
    private readonly int padding;
    private readonly double noisePassed;

    private StreamingFilter(RecordingFilter filter)
    {
        this.filter = filter;
        shrinkers = [.. filter.Bases.Select(basis => new FrameShrinker(basis))];
        padding = filter.Bases[0].Window;
        noisePassed = filter.Bases[0].NoisePassed;
    }

    /// <summary>The rows of a source without their noise. It is read at most 9,216 rows ahead.</summary>
    public static NextRow Open(RecordingFilter filter, NextRow source, int channels)
    {
        if (filter.Channels.Length == 0)
        {
            return source;
        }

        return new BlockStage(new BlockReader(source, channels, CoreRows, MarginRows), new StreamingFilter(filter).NoiseOf).Next;
    }

    private Excerpt NoiseOf(Block block)
    {
        (Excerpt noisy, int[] missing) = Padded(block);
        MissingCells.Settle(noisy, missing, shrinkers[0]);

        // The fixed filter gives a pilot. A brief event that it has taken for noise is put back.
        Excerpt pilot = Less(noisy, shrinkers[^1].WeakPart(shrinkers[0].GuardedNoise(noisy)));
        Excerpt noise = Guided(noisy, pilot);

        int stretch = padding / 2;
        if (stretch >= ShortestStretch && block.Rows.Rows >= padding && noisePassed > 0)
        {
            var similar = new SimilarStretches(stretch, noisePassed);
            similar.AddNoise(Less(noisy, noise), padding, padding + block.CoreStart, padding + block.CoreEnd, noise);
        }

        Plausibility.SpareSpikes(noise);
        return InDataUnits(noise, block);
    }

    // The block in units of its noise, with its ends mirrored. What lies beyond the recording is missing like any gap.
    private (Excerpt Noisy, int[] Missing) Padded(Block block)
    {
        int rows = block.Rows.Rows;
        var noisy = new Excerpt(rows + (2 * padding), filter.Channels.Length);
        List<int> missing = [];
        for (int channel = 0; channel < noisy.Channels; channel++)
        {
            double[] series = block.Rows.Channel(filter.Channels[channel]);
            Series.Express(series, filter.Levels[channel]);
            Series.Detrend(series);
            List<(int Start, int End)> gaps = Series.Gaps(series);
            GapBridge.Fill(series, gaps);
            for (int row = -padding; row < rows + padding; row++)
            {
                int mirrored = row < 0 ? -1 - row : Math.Min(row, (2 * rows) - 1 - row);
                noisy[padding + row, channel] = series[Math.Clamp(mirrored, 0, rows - 1)];
            }

            gaps.Add((block.IsFirst ? -padding : 0, 0));
            gaps.Add((rows, block.IsLast ? rows + padding : rows));
            IEnumerable<int> absent = gaps.SelectMany(gap => Enumerable.Range(padding + gap.Start, gap.End - gap.Start));
            missing.AddRange(absent.Select(row => (row * noisy.Channels) + channel));
        }

        return (noisy, [.. missing]);
    }

    // Long windows suit tones and short ones suit sudden events, so each row leans to the window that expects the least error.
    private Excerpt Guided(Excerpt noisy, Excerpt pilot)
    {
        var noise = new Excerpt(noisy.Rows, noisy.Channels);
        var totals = new double[noisy.Rows];
        foreach (FrameShrinker shrinker in shrinkers)
        {
            var risks = new double[noisy.Rows];
            Excerpt found = shrinker.GuidedNoise(noisy, pilot, risks);
            Plausibility.AddExcess(found, risks);
            for (int row = 0; row < noisy.Rows; row++)
            {
                double weight = 1 / ((risks[row] + LeastRisk) * (risks[row] + LeastRisk));
                totals[row] += weight;
                for (int channel = 0; channel < noisy.Channels; channel++)
                {
                    noise[row, channel] += (found[row, channel] - noise[row, channel]) * (weight / totals[row]);
                }
            }
        }

        return noise;
    }

    private Excerpt InDataUnits(Excerpt noise, Block block)
    {
        var removed = new Excerpt(block.Rows.Rows, block.Rows.Channels);
        for (int row = block.CoreStart; row < block.CoreEnd; row++)
        {
            for (int channel = 0; channel < noise.Channels; channel++)
            {
                removed[row, filter.Channels[channel]] = filter.Levels[channel] * noise[padding + row, channel];
            }

            foreach ((int channel, double[] weights) in filter.Derived)
            {
                removed[row, channel] = new Excerpt(weights, 1, weights.Length).Matrix.Dot(removed.Matrix.Column(row));
            }
        }

        return removed;
    }

    private static Excerpt Less(Excerpt signal, Excerpt part)
    {
        Excerpt rest = signal.Copy();
        rest.Matrix.Add(part.Matrix, -1);
        return rest;
    }
}
