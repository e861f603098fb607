using System.Globalization;

namespace TensorKaczmarz.Restoration;

/// <summary>What filling one array found.</summary>
/// <param name="Method">How the values were found, in words.</param>
/// <param name="HeldBackError">The RMS error on hidden entries, in the data's units, or null if it was not measured.</param>
/// <param name="Outliers">The places of the known entries that were replaced, in ascending order.</param>
/// <param name="Notes">What the user should know.</param>
internal sealed record ArrayFill(string Method, double? HeldBackError, int[] Outliers, IReadOnlyList<string> Notes);

/// <summary>Fills the gaps of one image, volume, cube or video, and replaces its outliers if asked to.</summary>
internal static class ArrayFiller
{
    private const string NoMethod = "none";

    // With an error of this share of the data's deviation, filling explains less than half the variance.
    private const double PoorError = 0.7;

    // The held-back error is qualified if it says little of more than this share of the gaps.
    private const double MostUntested = 0.1;

    // The shares of the time at which robust PCA and the search for outliers usually end.
    private const double SeparationEnd = 0.2;
    private const double OutliersEnd = 0.6;

    /// <summary>Only gaps and outliers are written. A gap that nothing supports stays NaN.</summary>
    /// <param name="values">With NaN in the gaps, and the last index running fastest.</param>
    /// <param name="lengths">Two to four, each above 1.</param>
    /// <param name="axes">A letter for each.</param>
    /// <param name="outliers">Whether to look for outliers.</param>
    /// <param name="onProgress">Told roughly what share of the work is done.</param>
    /// <exception cref="ArgumentException">Every value is missing.</exception>
    public static ArrayFill FillInPlace(double[] values, int[] lengths, string axes, bool outliers, Action<double>? onProgress)
    {
        if (Array.TrueForAll(values, double.IsNaN))
        {
            throw new ArgumentException("Every value is missing, so there is nothing to fill the gaps from.", nameof(values));
        }

        Action<double> report = onProgress ?? (_ => { });
        ArrayFill fill = outliers ? ReplaceOutliers(values, lengths, axes, report) : Fill(values, lengths, axes, [], report);
        report(1);
        return fill;
    }

    private static ArrayFill ReplaceOutliers(double[] values, int[] lengths, string axes, Action<double> report)
    {
        SliceLevels? units = SliceLevels.Robust(values, GapGrid.Of(values, lengths), axes);
        TubalSeparation? separation = TubalRobustPca.Separate(units?.Remove(values) ?? values, lengths);
        report(SeparationEnd);
        int[] suspects = separation?.Outliers ?? [];
        if (separation is { IsExact: true })
        {
            double[] lowRank = [.. separation.LowRank.Select((value, place) => units?.Restore(value, place) ?? value)];
            string method = $"robust PCA: {TubeWords.Of("the data", separation.Setting, axes)}";
            var exact = new CompletedArray(lowRank, method, Error: null, RelativeError: null);
            return Write(exact, new StandardArray(Without(values, suspects), lengths, axes), values, suspects);
        }

        void ReportSearch(double done) => report(double.Lerp(SeparationEnd, OutliersEnd, done));
        int[] outliers = OutlierSearch.Confirm(values, lengths, axes, suspects, ReportSearch);
        return Fill(values, lengths, axes, outliers, done => report(double.Lerp(OutliersEnd, 1, done)));
    }

    private static ArrayFill Fill(double[] values, int[] lengths, string axes, int[] outliers, Action<double> report)
    {
        var array = new StandardArray(Without(values, outliers), lengths, axes);
        if (array.Fillable.GapCount == 0)
        {
            return new ArrayFill(NoMethod, HeldBackError: null, [], array.Empty.Notes);
        }

        CompletedArray completed = ArrayCompletion.Of(array, report);
        ArrayFill fill = Write(completed, array, values, outliers);
        return fill with { Notes = [.. fill.Notes, .. Warnings(completed)] };
    }

    private static ArrayFill Write(CompletedArray completed, StandardArray array, double[] values, int[] outliers)
    {
        for (int place = 0; place < values.Length; place++)
        {
            if (array.Fillable.IsGap[place])
            {
                values[place] = completed.Values[place];
            }
        }

        int[] replaced = [.. outliers.Where(place => array.Fillable.IsGap[place])];
        return new ArrayFill(completed.Method, completed.Error, replaced, array.Empty.Notes);
    }

    private static double[] Without(double[] values, int[] outliers)
    {
        if (outliers is [])
        {
            return values;
        }

        double[] rest = [.. values];
        Array.ForEach(outliers, place => rest[place] = double.NaN);
        return rest;
    }

    private static IEnumerable<string> Warnings(CompletedArray completed)
    {
        if (completed.RelativeError is null)
        {
            yield return "Too few values are known to hide any, so the gaps were interpolated and the error is not known.";
        }

        if (completed.RelativeError > PoorError)
        {
            string share = (100 * completed.RelativeError.Value).ToString("0", CultureInfo.InvariantCulture);
            yield return $"The known values say little of the gaps. Hidden ones were missed by {share}% of the deviation.";
        }

        if (completed.UntestedShare > MostUntested)
        {
            yield return "Some holes are too large to imitate, so the error in them may be well above the held-back one.";
        }

        if (!completed.Converged)
        {
            yield return "The fit of low tubal rank had not converged at its last iteration.";
        }
    }
}
