namespace TensorKaczmarz.Restoration;

/// <summary>All that a <see cref="RecordingModel"/> needs of its recordings. It holds none of their rows.</summary>
/// <param name="Hum">The mains frequency whose hum was removed first, if any.</param>
/// <param name="Rate">The samples in a second, if they were given.</param>
/// <param name="Recordings">How many were read.</param>
/// <param name="TooShortForHum">Those in which hum was to be removed, and could not show.</param>
/// <param name="Sightings">Of hum that remained.</param>
/// <param name="Summary">Of the rows without their hum.</param>
internal sealed record RecordingSurvey(
    double? Hum,
    double? Rate,
    long Recordings,
    long TooShortForHum,
    HumSightings Sightings,
    RecordingSummary Summary
)
{
    private const int FewestPeriods = 3;

    /// <summary>Reads one recording to its end. Of the options, only the hum and the rate change the result.</summary>
    /// <exception cref="ArgumentException">The options do not fit the recording.</exception>
    public static RecordingSurvey Of(NextRow source, int channels, DenoiseOptions options)
    {
        _ = options.Noise?.LevelsFor(channels);
        Mains? hum = RecordingModel.MainsOf(options);
        NextRow rows = hum is null ? source : HumRemover.Open(hum, source, channels);
        HumWatch? watch = options.Rate is { } rate ? new HumWatch(rows, channels, rate) : null;
        RecordingSummary summary = RecordingStatistics.Summarize(watch is null ? rows : watch.Next, channels);

        bool tooShort = hum is not null && summary.Rows < FewestRowsToShow(hum);
        HumSightings sightings = watch?.Sightings ?? HumSightings.None(channels);
        return new RecordingSurvey(options.Hum, options.Rate, Recordings: 1, tooShort ? 1 : 0, sightings, summary);
    }

    /// <summary>The survey of both, which have the same channels, hum and rate.</summary>
    public RecordingSurvey Merge(RecordingSurvey other) =>
        this with
        {
            Recordings = Recordings + other.Recordings,
            TooShortForHum = TooShortForHum + other.TooShortForHum,
            Sightings = Sightings.Merge(other.Sightings),
            Summary = Summary.Merge(other.Summary),
        };

    private static double FewestRowsToShow(Mains hum) =>
        Math.Max(HumRemover.FewestRows, FewestPeriods * hum.Rate / hum.SeenAt(1));
}
