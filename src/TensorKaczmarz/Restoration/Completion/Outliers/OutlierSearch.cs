using TensorKaczmarz.Data;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Finds the outliers of an array that is only roughly of low tubal rank. Robust PCA takes edges and peaks for outliers too,
/// so each entry is judged anew by a prediction that has seen neither it nor the suspects.
/// </summary>
internal static class OutlierSearch
{
    private const int Rounds = 2;
    private const int Folds = 3;

    /// <summary>The places of the outliers, in ascending order.</summary>
    /// <param name="values">With NaN in the gaps.</param>
    /// <param name="lengths">Its axes.</param>
    /// <param name="axes">Their letters.</param>
    /// <param name="suspects">Those of robust PCA.</param>
    /// <param name="report">Told the share that is done.</param>
    public static int[] Confirm(double[] values, int[] lengths, string axes, int[] suspects, Action<double> report)
    {
        for (int round = 0; round < Rounds; round++)
        {
            double[] trusted = [.. values];
            Array.ForEach(suspects, place => trusted[place] = double.NaN);
            var array = new StandardArray(trusted, lengths, axes);
            if (TrialRegion.Of(array, GapBoxes.Scattered(array.Grid)) is not { } region)
            {
                return suspects;
            }

            FillRecipe recipe = RecipeSearch.Run(region, array.Traits, isQuick: true, _ => { }).Recipe;
            double[] predicted = CrossPredict(array, recipe);
            suspects = ResidualMixture.Outliers(array.Levels.Remove(values), predicted, array);
            report((round + 1.0) / Rounds);
        }

        return suspects;
    }

    private static double[] CrossPredict(StandardArray array, FillRecipe recipe)
    {
        int[] folds = DrawFolds(array);
        var predicted = new double[folds.Length];
        for (int fold = 0; fold < Folds; fold++)
        {
            int[] places = [.. Enumerable.Range(0, folds.Length).Where(place => folds[place] == fold)];
            GapGrid grid = array.Grid.Hiding(places);
            if (grid.KnownCount == 0)
            {
                continue;
            }

            double[] filled = [.. array.Values];
            recipe.Follow(filled, grid, array.Traits, _ => { });
            GapGrid.Put(GapGrid.Take(filled, places), places, predicted);
        }

        return predicted;
    }

    // A pixel's colours share a fold. Otherwise a hot pixel's would vouch for one another.
    private static int[] DrawFolds(StandardArray array)
    {
        var random = new Random(0);
        int colours = array.Axes.IndexOf(AxisLetters.Channel);
        bool hasColours = colours >= 0 && array.Grid.Lengths[colours] <= NoiseMeter.MostColors && array.Grid.Rank > 2;
        var folds = new int[array.Grid.Count];
        for (int place = 0; place < folds.Length; place++)
        {
            bool follows = hasColours && array.Grid.IndexAlong(colours, place) > 0;
            folds[place] = follows ? folds[place - array.Grid.Strides[colours]] : random.Next(Folds);
        }

        return folds;
    }
}
