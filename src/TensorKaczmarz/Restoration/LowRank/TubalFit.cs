namespace TensorKaczmarz.Restoration;

/// <summary>A tensor of low tubal rank that was fitted to an array.</summary>
/// <param name="Values">The fit at every entry, the known ones too, in the array's order and units.</param>
/// <param name="Setting">The setting, with the level at which the fit was made.</param>
/// <param name="Rank">The tubal rank.</param>
/// <param name="Converged">Whether the iteration came to rest.</param>
/// <param name="IsExact">Whether it meets the known entries to round-off, and has fewer degrees of freedom.</param>
internal sealed record TubalFit(double[] Values, TubalSetting Setting, int Rank, bool Converged, bool IsExact)
{
    /// <summary>The error on the hidden entries, in the array's units. NaN if there were none.</summary>
    public double HiddenError { get; init; } = double.NaN;

    /// <summary>The degrees of freedom for each known entry.</summary>
    public double Load { get; init; }

    /// <summary>The descent's estimate as it stands. It takes over the values of a fit that it replaces.</summary>
    public static TubalFit Of(TubalData data, TubalSetting setting, TubalDescent descent, TubalPath path, TubalFit? replaced)
    {
        double[] values = replaced?.Values ?? new double[data.Values.Length];
        descent.Layout.ToArray(descent.Estimate, values);
        data.Unscale(values);
        bool exact = descent.IsExact && descent.Load < 1;
        return new TubalFit(values, setting with { Level = path.Level * data.Unit }, descent.Rank, path.Settled, exact)
        {
            Load = descent.Load,
        };
    }
}
