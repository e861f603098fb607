namespace TensorKaczmarz.Regression;

/// <summary>Passes over the rows of recordings, and gives their sums.</summary>
internal sealed class Gatherer(Opening opening, LagShape shape)
{
    private readonly Lazy<RowGuess> guess = new(() => opening.FitGuess(shape));

    /// <summary>Reads the rows once.</summary>
    /// <param name="next">Each has its inputs, and then its targets.</param>
    /// <param name="inputs">How many of the first.</param>
    /// <param name="outputs">How many of the second.</param>
    /// <param name="settings">Only their lengths count, and whether the fit is robust.</param>
    public static (RecordingSums Sums, GatherTally Tally) Gather(
        NextRecordedRow next,
        int inputs,
        int outputs,
        FilterSettings settings
    )
    {
        using IEnumerator<RowChunk> chunks = ChunkReader.Read(next, inputs + outputs).GetEnumerator();
        var opening = new Opening(chunks);
        int reach = settings.Reach ?? opening.ReachFor(inputs, settings.Past, settings.Future);
        var shape = new LagShape(inputs, outputs, settings.Past ?? reach, settings.Future ?? reach);
        var gatherer = new Gatherer(opening, shape);
        var dropped = new bool[inputs + outputs];
        RowFilter? pilot = null;
        if (settings.IsRobust)
        {
            (dropped, pilot) = new RobustPilot(gatherer, opening, shape, settings).Fit();
        }

        var tally = new GatherTally();
        WildTargets? judge = pilot is null ? null : new WildTargets(pilot, shape);
        RecordingSums sums = gatherer.Sum(opening.Chunks.Concat(Rest(chunks)), dropped, judge, tally);
        tally.EmptyColumns = sums.Examples == 0 ? opening.EmptyColumns() : [];
        return (sums, tally);
    }

    /// <summary>The reach that <see cref="Gather"/> would take. Only the first rows are read.</summary>
    public static int ReachOf(NextRecordedRow next, int inputs, int outputs, FilterSettings settings)
    {
        // A single recording need only show that it is long enough for any reach.
        long enough = settings.HasGroups ? long.MaxValue : Opening.RowsForAnyReach(settings.Past, settings.Future);
        IEnumerable<RowChunk> first = ChunkReader.Read(next, inputs + outputs).TakeWhile(chunk => chunk.FirstRow < enough);
        using IEnumerator<RowChunk> chunks = first.GetEnumerator();
        return new Opening(chunks).ReachFor(inputs, settings.Past, settings.Future);
    }

    /// <param name="chunks">They are not changed.</param>
    /// <param name="dropped">Whether each column's wild values count as missing.</param>
    /// <param name="judge">Leaves out wild targets, if there is one.</param>
    /// <param name="tally">Told what the pass meets.</param>
    public RecordingSums Sum(IEnumerable<RowChunk> chunks, bool[] dropped, WildTargets? judge, GatherTally tally)
    {
        var accumulator = new LagAccumulator(shape, guess, judge, tally);
        foreach (RowChunk chunk in chunks)
        {
            accumulator.Add(Screen(chunk, dropped, tally));
        }

        return accumulator.Finish();
    }

    private static IEnumerable<RowChunk> Rest(IEnumerator<RowChunk> chunks)
    {
        while (chunks.MoveNext())
        {
            yield return chunks.Current;
        }
    }

    private static RowChunk Screen(RowChunk chunk, bool[] dropped, GatherTally tally)
    {
        List<int> places = WildValues.Find(chunk);
        foreach (int place in places)
        {
            RowTally rows = dropped[place % chunk.Width] ? tally.Replaced : tally.Suspect;
            rows.Add(chunk.FirstRow + (place / chunk.Width));
        }

        places.RemoveAll(place => !dropped[place % chunk.Width]);
        return places is [] ? chunk : chunk.Without(places);
    }
}
