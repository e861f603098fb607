namespace TensorKaczmarz.Regression;

/// <summary>Fits a filter to the opening rows that wild values do not spoil, to judge all the rows by.</summary>
internal sealed class RobustPilot(Gatherer gatherer, Opening opening, LagShape shape, FilterSettings settings)
{
    private const int MostRounds = 5;

    // A column's wild values may be real events if there are so many different ones. A code or an overload repeats exactly.
    private const int FewestEvents = 5;

    // They are real if keeping them saves so many times the squared error that it costs. Faults save about what they cost.
    private const double LeastGainOverCost = 1.5;

    /// <summary>The columns whose wild values are to be dropped, and the filter. That is null if there is no example.</summary>
    public (bool[] Dropped, RowFilter? Pilot) Fit()
    {
        bool[] mayBeEvents = FindEvents();
        Trial wary = Settle([.. mayBeEvents.Select(_ => true)]);
        if (!mayBeEvents.Contains(true))
        {
            return (wary.Dropped, wary.Fit?.Filter);
        }

        Trial trusting = Settle([.. mayBeEvents.Select(isKept => !isKept)]);
        Trial better = Explains(trusting, wary) ? trusting : wary;
        return (better.Dropped, better.Fit?.Filter);
    }

    // Whether one fit predicts the rows that another had to leave out, by more than it loses on the rest.
    private static bool Explains(Trial trusting, Trial wary)
    {
        if (trusting.Fit is null || wary.Fit is null)
        {
            return false;
        }

        double[][] missed = [.. wary.Misses.Where(row => !trusting.Misses.ContainsKey(row.Key)).Select(row => row.Value)];
        double gain = 0;
        double cost = 0;
        foreach ((int target, TargetScore score) in trusting.Fit.Scores.Index().Where(each => each.Item.Error > 0))
        {
            gain += missed.Sum(errors => Math.Pow(errors[target] / score.Error, 2));
            cost += trusting.Examples * Math.Max(0, 1 - Math.Pow(wary.Fit.Scores[target].Error / score.Error, 2));
        }

        return gain > LeastGainOverCost * cost;
    }

    private bool[] FindEvents()
    {
        ILookup<int, double> wild = opening.Chunks
            .SelectMany(WildValues.Find, (chunk, place) => (Column: place % chunk.Width, Value: chunk.Values[place]))
            .ToLookup(cell => cell.Column, cell => cell.Value);
        bool MayBeEvents(int column) => wild[column].Distinct().Count() >= Math.Max(FewestEvents, wild[column].Count() / 2);
        return [.. Enumerable.Range(0, shape.Inputs + shape.Outputs).Select(MayBeEvents)];
    }

    // Each round leaves out what the last could not explain, until that is as much as before. Only the first, which has no
    // filter to go by, judges targets by their size.
    private Trial Settle(bool[] droppedAtFirst)
    {
        bool[] dropped = [.. droppedAtFirst.Select((isDropped, column) => isDropped && column < shape.Inputs)];
        RecordingSums sums = gatherer.Sum(opening.Chunks, droppedAtFirst, judge: null, new GatherTally());
        var trial = new Trial(dropped, Fit: null, Misses: [], Examples: 0);
        for (int round = 0; round < MostRounds && sums.Examples > 0; round++)
        {
            long before = sums.Examples;
            FittedFilter fit = FilterFit.Solve(sums, new FilterSettings(settings.Past, settings.Future));
            var judge = new WildTargets(fit.Filter, shape) { Misses = [] };
            sums = gatherer.Sum(opening.Chunks, dropped, judge, new GatherTally());
            trial = new Trial(dropped, fit, judge.Misses, sums.Examples);
            if (sums.Examples == before)
            {
                break;
            }
        }

        return trial;
    }

    private sealed record Trial(bool[] Dropped, FittedFilter? Fit, Dictionary<long, double[]> Misses, long Examples);
}
