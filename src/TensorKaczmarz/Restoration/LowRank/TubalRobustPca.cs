namespace TensorKaczmarz.Restoration;

/// <summary>An array as the sum of a tensor of low tubal rank, outliers and noise.</summary>
/// <param name="LowRank">The low-rank part at every entry, gaps included.</param>
/// <param name="Outliers">The indices of the known entries that lie far beyond the noise, in rising order.</param>
/// <param name="Setting">The setting that was chosen.</param>
/// <param name="Deviation">The robust deviation of the rest from the low-rank part. It is about 0 for exact data.</param>
/// <param name="Converged">Whether the iteration came to rest.</param>
/// <param name="IsExact">Whether the low-rank part meets every other entry to round-off.</param>
internal sealed record TubalSeparation(
    double[] LowRank,
    int[] Outliers,
    TubalSetting Setting,
    double Deviation,
    bool Converged,
    bool IsExact
);

/// <summary>Tensor robust PCA, with or without gaps, after Lu and others but with concave penalties on both parts.</summary>
internal static class TubalRobustPca
{
    // One known entry in so many is hidden to choose the setting on, up to a limit.
    private const int HiddenOneIn = 16;
    private const int MostHidden = 20_000;

    // The median absolute value of a Gaussian of deviation 1.
    private const double GaussianMedian = 0.6745;

    // The deviation is measured within this many times its rough value, and corrected for a load of at most this.
    private const double RoughLimit = 4;
    private const double HighestLoad = 0.8;

    // If this share of the entries are equal, they may be all that the low-rank part is.
    private const double ConstantShare = 0.85;

    // Of n Gaussian values, hardly one passes √(2·ln n) deviations. An outlier passes that by this many more.
    private const double Margin = 1;

    // The residuals of an exact fit stay under this many times their RMS.
    private const double ExactSpread = 1e3;

    // Rounding to single precision, or to six digits, is noise that grows with the value. It stays under this share.
    private const double Rounding = 1e-5;

    /// <summary>Chooses the setting, and separates the array. Null unless two to four axes are longer than 1.</summary>
    /// <param name="values">The entries, with NaN in the gaps. An infinite one is an outlier.</param>
    /// <param name="lengths">The axes, of which the last runs fastest.</param>
    public static TubalSeparation? Separate(double[] values, int[] lengths)
    {
        var data = new TubalData(values, lengths, robust: true);
        TubalFit? chosen = Choose(values, data);
        if (chosen is null)
        {
            return null;
        }

        TubalFit fit = LowRankCompletion.Fit(data, chosen.Setting, chosen.Values);
        double deviation = DeviationOf(values, fit, data);
        if (IsSpikesOnConstant(values, deviation, data))
        {
            fit = fit with { Values = [.. values.Select(_ => data.Median)], Converged = true, IsExact = true };
            deviation = 0;
        }

        int[] outliers = OutliersOf(values, fit, deviation, data);
        return new TubalSeparation(fit.Values, outliers, fit.Setting, deviation, fit.Converged, fit.IsExact);
    }

    // A flat background is predicted by any setting, and would be all that a robust measure sees.
    private static bool IsTelling(double value, TubalData data) => double.IsFinite(value) && value != data.Median;

    private static TubalFit? Choose(double[] values, TubalData data)
    {
        int[] telling = [.. Enumerable.Range(0, values.Length).Where(i => IsTelling(values[i], data))];
        int count = Math.Min(telling.Length / HiddenOneIn, MostHidden);
        if (count == 0)
        {
            TubalSetting? first = TubalSetting.Candidates(data.Lengths).FirstOrDefault();
            return first is null ? null : LowRankCompletion.Fit(data, first with { Level = data.Unit }, start: null);
        }

        int[] places = [.. Sampling.Spread(telling.Length, count).Select(at => telling[at])];
        double[] shown = [.. values];
        Array.ForEach(places, place => shown[place] = double.NaN);
        var rest = new TubalData(shown, data.Lengths, robust: true);
        return new TubalRace(rest, places, rest.Scaled([.. places.Select(place => values[place])])).Run(double.PositiveInfinity);
    }

    private static double DeviationOf(double[] values, TubalFit fit, TubalData data)
    {
        double[] sizes =
        [
            .. Sampling
                .Spread(values.Length, Math.Min(values.Length, 10 * MostHidden))
                .Where(i => IsTelling(values[i], data))
                .Select(i => Math.Abs(values[i] - fit.Values[i])),
        ];

        // Outliers raise the median, so it is taken again without them. A fit absorbs a share of the noise, which is put back.
        double rough = sizes.Median() / GaussianMedian;
        double shrunken = sizes.Where(size => size <= RoughLimit * rough).Median() / GaussianMedian;
        return shrunken / (1 - Math.Min(fit.Load, HighestLoad));
    }

    // Nearly all entries are one value, and low rank does not explain half the size of the others.
    private static bool IsSpikesOnConstant(double[] values, double deviation, TubalData data)
    {
        int known = values.Length - values.AsSpan().Count(double.NaN);
        if (values.AsSpan().Count(data.Median) < ConstantShare * known)
        {
            return false;
        }

        double size = values.Where(value => IsTelling(value, data)).Select(value => Math.Abs(value - data.Median)).Median();
        return deviation >= size / 2;
    }

    private static int[] OutliersOf(double[] values, TubalFit fit, double deviation, TubalData data)
    {
        double deviations = Math.Sqrt(2 * Math.Log(values.Length)) + Margin;
        double limit = Math.Max(deviations * deviation, ExactSpread * data.Tolerance * data.Unit);
        double rounding = fit.IsExact ? 0 : Rounding;
        double Rounded(int i) => rounding * (Math.Abs(fit.Values[i] - data.Median) + data.Unit);
        bool IsFar(int i) => Math.Abs(values[i] - fit.Values[i]) > limit + Rounded(i);
        return [.. Enumerable.Range(0, values.Length).Where(IsFar)];
    }
}
