namespace TensorKaczmarz.Restoration;

/// <summary>What became of a cell.</summary>
internal enum CellFate : byte
{
    Kept,

    /// <summary>It was kept, but is too far out to have been used for its neighbours.</summary>
    Ignored,
    Filled,

    /// <summary>It was a gap, and nothing supports a value.</summary>
    Left,

    /// <summary>It was an outlier, and was replaced.</summary>
    Outlier,
}

/// <summary>Fills a recording's gaps as its rows stream by, reading at most two blocks ahead.</summary>
internal sealed class GapStream
{
    private readonly GapModel model;
    private readonly BlockReader blocks;
    private readonly long[] rowsSinceKnown;
    private Block block;
    private Excerpt result;
    private CellFate[] fates = [];
    private int next;

    public GapStream(GapModel model, NextRow source)
    {
        this.model = model;
        Tally = new GapTally(model.Channels.Length);
        int rows = RowSample.PieceRows(model.Channels.Length);
        blocks = new BlockReader(source, model.Channels.Length, core: rows, margin: rows);
        rowsSinceKnown = [.. model.Groups.Select(_ => (long)int.MaxValue)];
    }

    /// <summary>Of the rows so far.</summary>
    public GapTally Tally { get; }

    /// <summary>The current row.</summary>
    public ReadOnlySpan<double> Values => result.Row(next - 1);

    /// <summary>What became of each of its cells.</summary>
    public ReadOnlySpan<CellFate> Fates => fates.AsSpan((next - 1) * result.Channels, result.Channels);

    /// <summary>Its channels that held outliers.</summary>
    public int[] Outliers =>
        Fates.Contains(CellFate.Outlier) ? [.. Enumerable.Range(0, Fates.Length).Where(c => Fates[c] == CellFate.Outlier)] : [];

    public bool MoveNext()
    {
        if (next >= block.CoreEnd)
        {
            Excerpt past = next > 0 ? result.Slice(0, next) : default;
            bool more = blocks.TryRead(out block);
            next = block.CoreStart;
            if (!more)
            {
                return false;
            }

            FillBlock(past);
        }

        next++;
        Tally.Add(Fates);
        return true;
    }

    private void FillBlock(Excerpt past)
    {
        Excerpt known = Usable(past);
        Excerpt guesses = known.Copy();
        foreach ((int index, ChannelGroup group) in model.Groups.Index())
        {
            int[] supported = SupportedRows(index);
            int[] wanted = [.. supported.Where(row => Array.Exists(group.Scaling.Channels, c => double.IsNaN(known[row, c])))];
            if (wanted.Length > 0)
            {
                // A level is judged on the whole core, however few its gaps.
                group.Fill(known, supported[0], supported[^1] + 1, guesses);
            }

            Array.ForEach(group.Scaling.Channels, channel => DrawLines(known, channel, guesses));
            foreach (int row in Enumerable.Range(block.CoreStart, block.CoreEnd - block.CoreStart).Except(supported))
            {
                Array.ForEach(group.Scaling.Channels, channel => guesses[row, channel] = double.NaN);
            }
        }

        foreach (int channel in Enumerable.Range(0, known.Channels).Except(model.Groups.SelectMany(one => one.Scaling.Channels)))
        {
            DrawLines(known, channel, guesses);
        }

        Settle(known, guesses);
    }

    // The block as filling may use it. Its past is what was written, so that a long gap goes on where the last block left it.
    private Excerpt Usable(Excerpt past)
    {
        Excerpt known = block.Rows.Copy();
        foreach (ref double value in known.All)
        {
            value = double.IsFinite(value) ? value : double.NaN;
        }

        if (model.RemovesOutliers || known.All.Contains(double.NaN))
        {
            AbruptSpikes.Remove(known, model.RemovesOutliers ? AbruptSpikes.Clear : AbruptSpikes.Gross);
        }

        foreach (ChannelGroup group in model.RemovesOutliers ? model.Groups : [])
        {
            // Spikes just past the core would reach into it.
            group.RemoveSpikes(known, block.CoreStart, Math.Min(known.Rows, block.CoreEnd + group.Model.Reach));
        }

        int count = block.CoreStart * known.Channels;
        for (int cell = 0; cell < count; cell++)
        {
            int before = past.All.Length - count + cell;
            known.Values[cell] = fates[before] == CellFate.Ignored ? double.NaN : past.Values[before];
        }

        return known;
    }

    // The rows of the core that are within a group's horizon of a row in which it has a value.
    private int[] SupportedRows(int index)
    {
        ChannelGroup group = model.Groups[index];
        List<int> supported = [];
        int nextKnown = -1;
        for (int row = block.CoreStart; row < block.CoreEnd; row++)
        {
            while (nextKnown < row || (nextKnown < block.Rows.Rows && !group.IsKnownIn(block.Rows, nextKnown)))
            {
                nextKnown = Math.Max(row, nextKnown + 1);
            }

            rowsSinceKnown[index] = nextKnown == row ? 0 : rowsSinceKnown[index] + 1;
            if (rowsSinceKnown[index] <= group.Horizon || (nextKnown < block.Rows.Rows && nextKnown - row <= group.Horizon))
            {
                supported.Add(row);
            }
        }

        return [.. supported];
    }

    private void DrawLines(Excerpt known, int channel, Excerpt guesses)
    {
        ChannelFit fit = model.Channels[channel];
        if (fit.LineUpTo == 0)
        {
            return;
        }

        double[] series = known.Channel(channel);
        double[] lines = StraightLines.Through(series, fit.Level);
        foreach ((int start, int end) in Series.Gaps(series).Where(gap => gap.End - gap.Start <= fit.LineUpTo))
        {
            for (int row = start; row < end; row++)
            {
                guesses[row, channel] = lines[row];
            }
        }
    }

    private void Settle(Excerpt known, Excerpt guesses)
    {
        result = known;
        fates = new CellFate[known.All.Length];
        for (int cell = block.CoreStart * known.Channels; cell < block.CoreEnd * known.Channels; cell++)
        {
            double given = block.Rows.Values[cell];
            bool hasGuess = double.IsFinite(guesses.Values[cell]);
            fates[cell] = (double.IsFinite(given), double.IsNaN(known.Values[cell])) switch
            {
                (true, false) => CellFate.Kept,
                (true, true) when model.RemovesOutliers && hasGuess => CellFate.Outlier,
                (true, true) => CellFate.Ignored,
                _ when hasGuess => CellFate.Filled,
                _ => CellFate.Left,
            };
            result.Values[cell] = fates[cell] switch
            {
                CellFate.Kept or CellFate.Ignored => given,
                CellFate.Left => double.NaN,
                _ => guesses.Values[cell],
            };
        }
    }
}
