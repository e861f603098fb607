using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Chooses a way to fill an array on hidden entries, and then fills it from all that are known.</summary>
internal static class ArrayCompletion
{
    // The shares of the time at which the search and the recipe usually end.
    private const double SearchEnd = 0.55;
    private const double RecipeEnd = 0.85;

    // In a large array the recipe runs only once, so few entries are hidden from it.
    private const double HiddenShareOfLarge = 0.005;
    private const int FewestHiddenInLarge = 100;
    private const int MostHiddenInLarge = 20_000;

    // A large array is fitted by low tubal rank only if its trial region's error is then within this factor of the recipe's.
    private const double Promising = 1.15;

    // That fit is mixed in if it lowers the mean squared error by this share.
    private const double LeastGain = 0.02;

    public static CompletedArray Of(StandardArray array, Action<double> report)
    {
        var shapes = GapBoxes.Like(array.Fillable);
        if (TrialRegion.Of(array, shapes) is { } region)
        {
            return Chosen(array, shapes, region, report) with { UntestedShare = shapes.ShareBeyond(region.Hidden.Places.Length) };
        }

        double[] filled = [.. array.Values];
        FirstGuess.Fill(filled, array.Grid, array.Traits);
        return new CompletedArray(InUnits(filled, array), FirstGuess.Method, Error: null, RelativeError: null);
    }

    private static CompletedArray Chosen(StandardArray array, GapBoxes shapes, TrialRegion region, Action<double> report)
    {
        double searchEnd = SearchEnd * region.Values.Length / array.Grid.Count;
        var search = RecipeSearch.Run(region, array.Traits, isQuick: false, done => report(searchEnd * done));
        void ReportRecipe(double done) => report(double.Lerp(searchEnd, RecipeEnd, done));

        double[] filled = [.. array.Values];
        string method = search.Recipe.Describe(array.Axes);
        if (region.IsWhole)
        {
            search.Recipe.Follow(filled, array.Grid, array.Traits, ReportRecipe);
            return WithLowRank(array, new Attempt(region.Hidden, search.Guess, filled, method));
        }

        double wanted = Math.Clamp(HiddenShareOfLarge * array.Grid.KnownCount, FewestHiddenInLarge, MostHiddenInLarge);
        int[] places = shapes.Hide(array.Grid, (int)Math.Min(wanted, region.Hidden.Places.Length));
        var hidden = new HeldBackEntries(array.Values, array.Grid, places);
        search.Recipe.Follow(filled, hidden.Grid, array.Traits, ReportRecipe);
        var attempt = new Attempt(hidden, filled, filled, method);
        return LowRankIsPromising(region, search.Guess) ? WithLowRank(array, attempt) : Judged(array, attempt);
    }

    private static bool LowRankIsPromising(TrialRegion region, double[] guess)
    {
        HeldBackEntries hidden = region.Hidden;
        double limit = Promising * RootMeanSquare(hidden.Places.Select(place => guess[place] - region.Values[place]));
        TubalFit? fit = LowRankCompletion.Search(region.Values, hidden.Grid.Lengths, hidden.Places, hidden.Truth, limit);
        return fit?.HiddenError < limit;
    }

    private static CompletedArray WithLowRank(StandardArray array, Attempt attempt)
    {
        (HeldBackEntries hidden, double[] trial, double[] filled, string method) = attempt;
        CompletedArray without = Judged(array, attempt);
        if (without.Error is not (> 0 and double error))
        {
            return without;
        }

        int[] lengths = array.Grid.Lengths;
        double[] truth = GapGrid.Take(array.Raw, hidden.Places);
        TubalFit fit = LowRankCompletion.Search(array.Raw, lengths, hidden.Places, truth, error)!;
        double[] mixed = array.Levels.Remove(fit.Values);
        bool isEnough = fit.IsExact && fit.HiddenError < error;
        StepWeights weights = isEnough ? StepWeights.Whole : hidden.Weigh(trial, trial, mixed);
        weights.Apply(trial, trial, mixed, hidden.InHole);
        if (hidden.Loss(trial) - hidden.Loss(mixed) < LeastGain)
        {
            return without;
        }

        TubalFit final = LowRankCompletion.Complete(array.Raw, lengths, fit.Setting, fit.Values);
        double[] values = array.Levels.Remove(final.Values);
        weights.Apply(filled, filled, values, Holes.Of(array.Grid));
        string own = $"{TubeWords.Of("the data", final.Setting, array.Axes)} (rank {final.Rank})";
        CompletedArray with = Judged(array, new Attempt(hidden, mixed, values, isEnough ? own : $"{method}; mixed with {own}"));
        return with with { Values = isEnough ? final.Values : with.Values, Converged = final.Converged };
    }

    private static CompletedArray Judged(StandardArray array, Attempt attempt)
    {
        double[] trial = attempt.Trial;
        int[] places = attempt.Hidden.Places;
        double error = RootMeanSquare(places.Select(place => array.Levels.Restore(trial[place], place) - array.Raw[place]));
        double relative = RootMeanSquare(places.Select(place => trial[place] - array.Values[place]));
        return new CompletedArray(InUnits(attempt.Filled, array), attempt.Method, error, relative);
    }

    // Counts and intensities do not become negative.
    private static double[] InUnits(double[] standard, StandardArray array)
    {
        double lowest = Array.Exists(array.Raw, value => value < 0) ? double.NegativeInfinity : 0;
        return [.. standard.Select((value, place) => Math.Max(lowest, array.Levels.Restore(value, place)))];
    }

    private static double RootMeanSquare(IEnumerable<double> errors)
    {
        double[] all = [.. errors];
        return Entrywise.Norm(all) / Math.Sqrt(all.Length);
    }

    // The trial was made without the hidden entries, and the filled array is the result. Both are of unit variance.
    private sealed record Attempt(HeldBackEntries Hidden, double[] Trial, double[] Filled, string Method);
}
