namespace TensorKaczmarz.Restoration;

/// <summary>Fills a recording that lies in an array, by streaming it twice: once to fit, and once to fill.</summary>
internal static class RecordingFiller
{
    // Fitting takes about this share of the time, unless the recording is very long.
    private const double FitShare = 0.7;

    private const int RowsBetweenReports = 8192;

    /// <summary>As <see cref="ArrayFiller.FillInPlace"/>, but each channel has an error of its own.</summary>
    public static (ArrayFill Fill, double[] Errors) FillInPlace(
        Excerpt values,
        IReadOnlyList<string> names,
        bool outliers,
        Action<double> onProgress
    )
    {
        var model = GapModel.Fit(new RowSample(Rows(values), values.Channels), outliers, share => onProgress(FitShare * share));

        // The stream reads ahead of what it gives, and keeps its own copy of the past.
        var stream = new GapStream(model, Rows(values));
        List<int> places = [];
        for (int row = 0; stream.MoveNext(); row++)
        {
            stream.Values.CopyTo(values.Row(row));
            places.AddRange(stream.Outliers.Select(channel => (row * values.Channels) + channel));
            if (row % RowsBetweenReports == 0)
            {
                onProgress(FitShare + ((1 - FitShare) * row / values.Rows));
            }
        }

        var fill = new ArrayFill(model.Method, null, [.. places], [.. stream.Tally.Describe(names)]);
        return (fill, [.. model.Channels.Select(channel => channel.Error)]);
    }

    private static NextRow Rows(Excerpt values)
    {
        int row = 0;
        return target => row < values.Rows && values.Row(row++).TryCopyTo(target);
    }
}
