namespace TensorKaczmarz.Restoration;

/// <summary>Chooses the setting and the level that best predict some hidden entries.</summary>
/// <param name="data">The array, with gaps where the entries are hidden.</param>
/// <param name="hiddenPlaces">Where they are.</param>
/// <param name="hiddenValues">What they were, in the data's scaled units.</param>
/// <remarks>The constants were fitted on generated tensors of low tubal rank with Gaussian factors.</remarks>
internal sealed class TubalRace(TubalData data, int[] hiddenPlaces, double[] hiddenValues)
{
    // Each setting first gets a few iterations, and more until it has this load. Smooth data tells them apart only by then.
    private const int ShortestHeat = 5;
    private const int LongestHeat = 13;
    private const double HeatLoad = 0.25;

    // The best ones then run to their end: two, or as many as hold so many entries between them.
    private const int FewestFinalists = 2;
    private const int FinalistEntries = 300_000;

    // A setting is out if its first error is this many times the best.
    private const double Outclassed = 3;

    // A stage counts as better only if it lowers the error by this share over the root of the number of hidden entries.
    private const double Significance = 0.4;

    // Far below the noise, a robust fit meets some entries closely and takes all others for outliers.
    private const double LowestRobustLevel = 0.6;

    // Among many outliers the way to the truth leads through such levels, and then the error falls by this factor a stage.
    private const double Recovery = 0.97;

    // A path ends after so many stages that bring nothing. A few hidden entries measure the error only roughly, and ask for more.
    private const int Patience = 2;
    private const int PatienceWithFew = 4;
    private const int FewHidden = 500;

    // It also ends if so many more stages at the pace of the last would still leave it behind its rival.
    private const int StagesForeseen = 4;

    // That is judged once the level is under this share of the error. With few hidden entries it must be behind by a factor.
    private const double JudgingLevel = 0.5;
    private const double MarginWithFew = 5;

    // An exact fit ends the race if it meets the hidden entries within this many times the tolerance of the others.
    private const double ExactMargin = 1e3;

    // Of a robust error, this share of the entries counts. The others may be outliers.
    private const double TrustedShare = 0.6;

    // The RMS of that share of a standard Gaussian's values.
    private const double TrustedRms = 0.463;

    /// <summary>The best fit, or null if there is no setting for an array of this shape.</summary>
    /// <param name="rivalError">The error to beat, in the array's units. A path that will not come near it is given up.</param>
    public TubalFit? Run(double rivalError)
    {
        TubalFit? best = null;
        foreach (TubalSetting setting in Finalists())
        {
            double toBeat = double.MinNumber(rivalError, best?.HiddenError ?? double.PositiveInfinity);
            TubalFit fit = Follow(setting, toBeat / data.Unit);
            if (best is null || fit.HiddenError < best.HiddenError)
            {
                best = fit;
            }

            if (best.IsExact && best.HiddenError <= ExactMargin * data.Tolerance * data.Unit)
            {
                break;
            }
        }

        return best;
    }

    private IEnumerable<TubalSetting> Finalists()
    {
        TubalSetting[] settings = [.. TubalSetting.Candidates(data.Lengths)];
        if (settings.Length <= 1)
        {
            return settings;
        }

        double[] errors = Array.ConvertAll(settings, Heat);
        int count = Math.Max(FewestFinalists, FinalistEntries / data.Values.Length);
        IEnumerable<int> close = Enumerable.Range(0, settings.Length).Where(i => errors[i] <= Outclassed * errors.Min());
        return close.OrderBy(i => errors[i]).Take(count).Select(i => settings[i]);
    }

    private double Heat(TubalSetting setting)
    {
        using var descent = new TubalDescent(data, setting);
        TubalPath path = TubalPath.FromZero(descent);
        while (descent.Iterations < (descent.Load < HeatLoad ? LongestHeat : ShortestHeat))
        {
            path.Hurry();
            path.Settle(descent.Iterations + 1);
        }

        return ErrorOf(descent);
    }

    private TubalFit Follow(TubalSetting setting, double rivalError)
    {
        using var descent = new TubalDescent(data, setting);
        TubalPath path = TubalPath.FromZero(descent);
        int allowed = LowRankCompletion.IterationsFor(data);
        int patience = hiddenPlaces.Length < FewHidden ? PatienceWithFew : Patience;
        double margin = hiddenPlaces.Length < FewHidden ? MarginWithFew : 1;
        TubalFit? best = null;
        double bestError = double.PositiveInfinity;
        double lastError = double.PositiveInfinity;
        int idleStages = 0;
        while (true)
        {
            path.Settle(allowed);
            double error = ErrorOf(descent);

            // While the level is above the error, what is still missing has had no chance to enter.
            bool hadItsChance = path.Level < (data.IsRobust ? LowestRobustLevel * error : error);
            bool better = error < bestError * (descent.IsExact ? 1 : 1 - (Significance / Math.Sqrt(hiddenPlaces.Length)));
            bool overfitted = data.IsRobust && path.Level < LowestRobustLevel * error;
            bool recovering = overfitted && error < Recovery * lastError;
            if (best is null || (better && !overfitted))
            {
                best = TubalFit.Of(data, setting, descent, path, replaced: best) with { HiddenError = error * data.Unit };
                bestError = error;
                idleStages = 0;
            }
            else if (hadItsChance && !recovering)
            {
                idleStages++;
            }

            double foreseen = bestError * Math.Pow(Math.Min(1, error / lastError), StagesForeseen);
            bool hopeless = path.Level < JudgingLevel * error && foreseen > margin * rivalError && !recovering;
            if (descent.IsExact || idleStages >= patience || hopeless || path.Level <= TubalPath.Lowest)
            {
                return best;
            }

            if (descent.Iterations >= allowed)
            {
                return best with { Converged = idleStages > 0 && best.Converged };
            }

            lastError = error;
            path.Lower();
        }
    }

    private double ErrorOf(TubalDescent descent)
    {
        IEnumerable<double> predicted = hiddenPlaces.Select(place => descent.Estimate[descent.Layout.PlaceOf(place)]);
        double[] squares = [.. predicted.Zip(hiddenValues, (guess, value) => (guess - value) * (guess - value))];
        if (!data.IsRobust)
        {
            return Math.Sqrt(squares.Average());
        }

        Array.Sort(squares);
        return Math.Sqrt(squares.Take((int)Math.Ceiling(TrustedShare * squares.Length)).Average()) / TrustedRms;
    }
}
