namespace TensorKaczmarz.Restoration;

/// <summary>
/// Fills the gaps of an array of two to four axes by the low tubal rank of the data itself. The values have NaN in the gaps, and
/// their last index runs fastest. An entry that nothing supports, as in a row with no data, gets a number that means nothing.
/// </summary>
internal static class LowRankCompletion
{
    // A path gets as many iterations as pass over this many entries, within these bounds.
    private const double EntriesPassed = 4e8;
    private const int FewestIterations = 500;
    private const int MostIterations = 4000;

    // A fit with noise gets this many iterations to come to rest at its last level.
    private const int FinishingIterations = 100;

    // A residual under this share of the level is bias and no noise, so the level may fall further.
    private const double NoNoise = 0.2;

    /// <summary>Finds the setting that best predicts the hidden entries.</summary>
    /// <param name="values">The array. Whatever it holds at the hidden places is ignored.</param>
    /// <param name="lengths">Its axes.</param>
    /// <param name="hiddenPlaces">The indices of the hidden entries.</param>
    /// <param name="hiddenValues">Their true values.</param>
    /// <param name="rivalError">A rival's RMS error on them, or infinity. A lost search ends early.</param>
    /// <returns>The best fit, even if it lost. Null if nothing is hidden, or the shape has no setting.</returns>
    public static TubalFit? Search(double[] values, int[] lengths, int[] hiddenPlaces, double[] hiddenValues, double rivalError)
    {
        if (hiddenPlaces.Length != hiddenValues.Length || !Array.TrueForAll(hiddenValues, double.IsFinite))
        {
            throw new ArgumentException("Each hidden place needs one finite value.", nameof(hiddenValues));
        }

        if (hiddenPlaces is [])
        {
            return null;
        }

        double[] shown = [.. values];
        Array.ForEach(hiddenPlaces, place => shown[place] = double.NaN);
        var data = new TubalData(shown, lengths, robust: false);
        return new TubalRace(data, hiddenPlaces, data.Scaled(hiddenValues)).Run(rivalError);
    }

    /// <summary>Fits all known entries, at the setting's level or, where they show no noise, below it.</summary>
    /// <param name="values">The array.</param>
    /// <param name="lengths">Its axes.</param>
    /// <param name="setting">As a rule, that of a search.</param>
    /// <param name="start">That search's values, or null. It is of use only with a level above zero.</param>
    public static TubalFit Complete(double[] values, int[] lengths, TubalSetting setting, double[]? start) =>
        Fit(new TubalData(values, lengths, robust: false), setting, start);

    internal static int IterationsFor(TubalData data) =>
        (int)Math.Clamp(EntriesPassed / data.Values.Length, FewestIterations, MostIterations);

    internal static TubalFit Fit(TubalData data, TubalSetting setting, double[]? start)
    {
        if (start is not null && (start.Length != data.Values.Length || !Array.TrueForAll(start, double.IsFinite)))
        {
            throw new ArgumentException("A start needs a finite value for each entry.", nameof(start));
        }

        using var descent = new TubalDescent(data, setting);
        double target = Math.Max(setting.Level / data.Unit, TubalPath.Lowest);
        TubalPath path;
        if (start is null || setting.Level == 0)
        {
            path = TubalPath.FromZero(descent);
        }
        else
        {
            descent.StartFrom(data.Scaled(start), target);
            path = new TubalPath(descent, target);
        }

        int allowed = IterationsFor(data);
        path.Settle(allowed);
        while (!descent.IsExact && descent.Iterations < allowed && path.Level > TubalPath.Lowest)
        {
            bool noNoise = descent.Residual < NoNoise * path.Level * (1 - descent.Load);
            if (path.Level <= target && !noNoise)
            {
                break;
            }

            path.Lower(floor: noNoise ? 0 : target);
            path.Settle(allowed);
        }

        bool arrived = descent.IsExact || path.Level <= target;
        if (!descent.IsExact)
        {
            path.Finish(descent.Iterations + FinishingIterations);
        }

        return TubalFit.Of(data, setting, descent, path, replaced: null) with { Converged = arrived && path.Settled };
    }
}
