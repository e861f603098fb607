using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Removes the mains' hum and its harmonics from a stream of rows, where they are present.</summary>
internal static class HumRemover
{
    /// <summary>Fewer rows than this are left as they are.</summary>
    public const int FewestRows = 16;

    private const double ChunkSeconds = 0.125;
    private const int FewestChunkRows = 4;

    // Blocks of 12 seconds, with 2.5 more on each side.
    private const int CoreChunks = 96;
    private const int MarginChunks = 20;

    // At rates of megahertz, chunks are shortened until a block holds no more values than this.
    private const int MostBlockValues = 1 << 25;

    // A line is present if it is so many times stronger than noise would be, in the mean of the channels or in one of them.
    private const double ProminentInAll = 2;
    private const double ProminentInOne = 4;

    // An aliased harmonic may land on a rhythm of the signal, so this much of it must also keep step with the mains.
    private const double LeastSteadiness = 0.5;

    /// <summary>The rows of a source without their hum. It is read at most 17 seconds ahead.</summary>
    public static NextRow Open(Mains mains, NextRow source, int channels)
    {
        double longest = MostBlockValues / (CoreChunks + (2 * MarginChunks)) / channels;
        int chunkRows = Math.Max(FewestChunkRows, (int)Math.Min(Math.Round(ChunkSeconds * mains.Rate), longest));
        var blocks = new BlockReader(source, channels, CoreChunks * chunkRows, MarginChunks * chunkRows);
        return new BlockStage(blocks, block => HumOf(block.Rows, mains, chunkRows)).Next;
    }

    private static Excerpt HumOf(Excerpt block, Mains mains, int chunkRows)
    {
        var hum = new Excerpt(block.Rows, block.Channels);
        if (block.Rows < FewestRows)
        {
            return hum;
        }

        double[][] rows = [.. Enumerable.Range(0, block.Channels).Select(channel => block.Channel(channel))];
        double[] units = [.. rows.Select(series => Series.UnitOf(series))];
        foreach ((double[] series, double unit) in rows.Zip(units))
        {
            Series.Express(series, unit);
            Series.Detrend(series);
        }

        var track = new MainsTrack(mains, rows, Math.Min(chunkRows, block.Rows / FewestChunkRows));
        if (track.HasStrayed)
        {
            return hum;
        }

        HumLine? lowest = null;
        List<int> removed = [];
        foreach (int order in mains.Orders)
        {
            Cancellation.Check();
            HumLine line = track.Line(order);
            if (IsPresent(line) && (order == 1 || !mains.IsAliased(order) || IsHarmonic(line, lowest)))
            {
                line.Move(rows, hum);
                lowest ??= line;
                removed.Add(order);
            }
        }

        // Harmonics that alias to one frequency cross as the mains drifts, and there each spoils the other's fit.
        bool Collides(int order) => removed.Count(other => Math.Abs(mains.SeenAt(other) - mains.SeenAt(order)) < 1) > 1;
        foreach (int order in removed.Where(Collides))
        {
            track.Line(order).Move(rows, hum);
        }

        hum.Matrix.ScaleRows(units);
        return hum;
    }

    // One verdict serves all channels, so that one which is a combination of others stays so.
    private static bool IsPresent(HumLine line)
    {
        double[] prominences = [.. line.Prominences.Where(prominence => prominence > 0)];
        return prominences.Length > 0 && (prominences.Average() > ProminentInAll || prominences.Max() > ProminentInOne);
    }

    private static bool IsHarmonic(HumLine line, HumLine? lowest)
    {
        double[] prominences = line.Prominences;
        int channel = Array.IndexOf(prominences, prominences.Max());
        return lowest is not null && line.Size < lowest.Size && line.Steadiness(channel) >= LeastSteadiness;
    }
}
