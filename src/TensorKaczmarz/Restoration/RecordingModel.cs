using System.Globalization;

namespace TensorKaczmarz.Restoration;

/// <summary>What one pass over a noisy recording learns, and all that denoising another needs. Threads may share it.</summary>
/// <param name="Channels">The values in a row.</param>
/// <param name="Hum">The hum to remove first, if any.</param>
/// <param name="Noise">As it was given or measured.</param>
/// <param name="Filter">Removes it.</param>
internal sealed record RecordingModel(int Channels, Mains? Hum, NoiseModel Noise, RecordingFilter Filter)
{
    private const int MostNamed = 8;

    /// <summary>Reads a recording once, and adds what the user should know of it to the notes.</summary>
    /// <param name="source">Its rows.</param>
    /// <param name="names">What to call each channel.</param>
    /// <param name="options">Their token and observer are the caller's to serve.</param>
    /// <param name="notes">Gains sentences.</param>
    /// <exception cref="ArgumentException">The options do not fit the recording.</exception>
    public static RecordingModel Fit(NextRow source, IReadOnlyList<string> names, DenoiseOptions options, List<string> notes) =>
        Fit(RecordingSurvey.Of(source, names.Count, options), names, options, notes);

    /// <summary>Learns from recordings that were surveyed with the hum and the rate of these options.</summary>
    /// <exception cref="ArgumentException">The options do not fit the recordings.</exception>
    public static RecordingModel Fit(
        RecordingSurvey survey,
        IReadOnlyList<string> names,
        DenoiseOptions options,
        List<string> notes
    )
    {
        RecordingSummary statistics = survey.Summary;
        var measured = new RecordingNoise(statistics);
        NoiseModel noise = options.Noise ?? new NoiseModel(measured.Levels);
        notes.AddRange(Describe(statistics, measured, noise, names));
        notes.AddRange(DescribeHum(survey));
        RecordingFilter filter = FilterDesign.For(statistics, measured, noise, options.Strength);
        return new RecordingModel(names.Count, MainsOf(options), noise, filter);
    }

    /// <summary>The rows of a source, denoised as they stream by.</summary>
    public NextRow Denoise(NextRow source) => StreamingFilter.Open(Filter, WithoutHum(Hum, source, Channels), Channels);

    /// <exception cref="ArgumentException">There is hum to remove, and no rate at which that can be done.</exception>
    public static Mains? MainsOf(DenoiseOptions options)
    {
        if (options.Hum is not { } frequency)
        {
            return null;
        }

        if (options.Rate is not { } rate)
        {
            throw new ArgumentException("Removing hum needs the sampling rate, which the data lacks. Give Rate (--rate).");
        }

        var mains = new Mains(frequency, rate);
        if (!mains.Orders.Contains(1))
        {
            FormattableString cause = $"At {rate} samples a second, hum of {frequency} Hz appears at {mains.SeenAt(1):G3} Hz";
            throw new ArgumentException(FormattableString.Invariant(cause) + ", where it cannot be told from the baseline.");
        }

        return mains;
    }

    private static NextRow WithoutHum(Mains? hum, NextRow source, int channels) =>
        hum is null ? source : HumRemover.Open(hum, source, channels);

    private static IEnumerable<string> DescribeHum(RecordingSurvey survey)
    {
        if (survey.TooShortForHum > 0)
        {
            yield return survey.Recordings == 1
                ? "The recording is too short to show hum, so some or all of it may remain."
                : $"Some recordings are too short to show hum, and kept it: {survey.TooShortForHum} of {survey.Recordings}.";
        }

        foreach (double line in survey.Sightings.Lines.Where(line => line != survey.Hum))
        {
            yield return DescribeLine(line);
        }
    }

    private static string DescribeLine(double frequency) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"A steady line near {frequency} Hz was kept. If it is mains hum, --hum {frequency} (the option Hum) removes it."
        );

    private static IEnumerable<string> Describe(
        RecordingSummary statistics,
        RecordingNoise measured,
        NoiseModel noise,
        IReadOnlyList<string> names
    )
    {
        string Named(int[] channels) =>
            string.Join(", ", channels.Take(MostNamed).Select(channel => names[channel]))
            + (channels.Length > MostNamed ? $" and {channels.Length - MostNamed} more" : "");

        int[] derived = [.. measured.Derived.Select(channel => channel.Channel)];
        int[] idle = [.. Enumerable.Range(0, names.Count).Except(measured.Sources).Except(derived)];
        double[] levels = noise.LevelsFor(names.Count);
        int[] clean = [.. measured.Sources.Where(channel => levels[channel] == 0)];
        long cells = statistics.Rows * names.Count;
        if (statistics.Observed.Sum() < cells)
        {
            yield return $"Values that are missing or infinite stay as they are: {cells - statistics.Observed.Sum()} of {cells}.";
        }

        if (statistics.Partial is { } partial && measured.Rows == statistics.Complete.Rows)
        {
            yield return $"Recordings with a dead channel did not shape the filter: {partial.Rows} of {statistics.Rows} rows.";
        }

        if (idle.Length > 0)
        {
            yield return $"No noise is removed from channels that are constant or have fewer than {RecordingNoise.FewestValues} "
                + $"values: {Named(idle)}.";
        }

        if (clean.Length > 0)
        {
            yield return $"These channels show no noise, so none is removed from them: {Named(clean)}.";
        }

        if (derived.Length > 0)
        {
            yield return $"These are copies or combinations of earlier channels, and follow them: {Named(derived)}.";
        }

        if (noise.Growth.Count > 0)
        {
            yield return "A recording's noise is taken to be even, so its growth with brightness was not used.";
        }
    }
}
