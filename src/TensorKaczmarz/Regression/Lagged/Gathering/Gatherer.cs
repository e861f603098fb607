namespace TensorKaczmarz.Regression;

/// <summary>What a pass does with the values that <see cref="WildValues"/> finds.</summary>
internal enum WildRule
{
    Keep,
    DropInputs,
    DropAll,
}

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
        var gatherer = new Gatherer(opening, opening.ShapeFor(inputs, outputs, settings.Past, settings.Future));
        IEnumerable<RowChunk> all = opening.Chunks.Concat(Rest(chunks));
        if (!settings.IsRobust)
        {
            return gatherer.Sum(all, WildRule.Keep, pilot: null);
        }

        (WildRule rule, RowFilter? pilot) = new RobustPilot(gatherer, opening, settings).Fit();
        return gatherer.Sum(all, rule, pilot);
    }

    /// <param name="chunks">They are not changed.</param>
    /// <param name="rule">What to do with wild values.</param>
    /// <param name="pilot">If there is one, targets that lie far from what it predicts are left out.</param>
    public (RecordingSums Sums, GatherTally Tally) Sum(IEnumerable<RowChunk> chunks, WildRule rule, RowFilter? pilot)
    {
        var tally = new GatherTally();
        var accumulator = new LagAccumulator(shape, guess, pilot is null ? null : new WildTargets(pilot, shape), tally);
        foreach (RowChunk chunk in chunks)
        {
            accumulator.Add(Screen(chunk, rule, tally));
        }

        return (accumulator.Finish(), tally);
    }

    private static IEnumerable<RowChunk> Rest(IEnumerator<RowChunk> chunks)
    {
        while (chunks.MoveNext())
        {
            yield return chunks.Current;
        }
    }

    private RowChunk Screen(RowChunk chunk, WildRule rule, GatherTally tally)
    {
        List<int> places = WildValues.Find(chunk);
        if (rule == WildRule.DropInputs)
        {
            places.RemoveAll(place => place % chunk.Width >= shape.Inputs);
        }

        RowTally rows = rule == WildRule.Keep ? tally.Suspect : tally.Replaced;
        places.ForEach(place => rows.Add(chunk.FirstRow + (place / chunk.Width)));
        return rule == WildRule.Keep || places is [] ? chunk : chunk.Without(places);
    }
}
