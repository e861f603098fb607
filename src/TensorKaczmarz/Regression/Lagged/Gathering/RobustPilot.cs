namespace TensorKaczmarz.Regression;

/// <summary>Fits a filter to the opening rows that wild values do not spoil, to judge all the rows by.</summary>
internal sealed class RobustPilot(Gatherer gatherer, Opening opening, FilterSettings settings)
{
    private const int MostRounds = 5;

    // Wild inputs may be real if a fit that keeps them has at most this many times the error of one that does not.
    private const double MostErrorOfRealInputs = 1.1;

    /// <summary>What to do with wild values, and the filter. It is null if there is no example to fit.</summary>
    public (WildRule Rule, RowFilter? Pilot) Fit()
    {
        (FittedFilter? dropping, GatherTally dropped) = Settle(WildRule.DropAll, WildRule.DropInputs);
        if (dropping is null || dropped.Replaced.Count == 0)
        {
            return (WildRule.DropInputs, dropping?.Filter);
        }

        // A rare pulse looks wild too. But the targets answer it, so fewer of them are left unexplained if it is kept.
        (FittedFilter? keeping, GatherTally kept) = Settle(WildRule.Keep, WildRule.Keep);
        if (keeping is not null && kept.Rejected.Count < dropped.Rejected.Count && IsAsGood(keeping, dropping))
        {
            return (WildRule.Keep, keeping.Filter);
        }

        return (WildRule.DropInputs, dropping.Filter);
    }

    private static bool IsAsGood(FittedFilter fit, FittedFilter other) =>
        fit.Scores.Zip(other.Scores).All(pair => pair.First.Error <= MostErrorOfRealInputs * pair.Second.Error);

    // Each round leaves out what the last could not explain, until that is as much as before.
    private (FittedFilter? Fit, GatherTally Tally) Settle(WildRule first, WildRule later)
    {
        (RecordingSums sums, GatherTally tally) = gatherer.Sum(opening.Chunks, first, pilot: null);
        FittedFilter? fit = null;
        for (int round = 0; round < MostRounds && sums.Examples > 0; round++)
        {
            long before = sums.Examples;
            fit = FilterFit.Solve(sums, new FilterSettings(settings.Past, settings.Future));
            (sums, tally) = gatherer.Sum(opening.Chunks, later, fit.Filter);
            if (sums.Examples == before)
            {
                break;
            }
        }

        return (fit, tally);
    }
}
