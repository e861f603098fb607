using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Denoises a recording that lies in an array, by streaming it twice: once to fit, and once to filter.</summary>
internal static class RecordingDenoiser
{
    // Fitting takes about this share of the time.
    private const double FitShare = 0.25;

    private const int RowsBetweenReports = 8192;

    /// <summary>Returns the noise that was given or measured, and adds to the notes.</summary>
    /// <exception cref="ArgumentException">The options do not fit the recording.</exception>
    public static NoiseModel DenoiseInPlace(GridView part, DenoiseOptions options, List<string> notes)
    {
        using Cancellation.Scope watching = Cancellation.Watch(options.CancellationToken);
        NextRow fitted = Rows(part, share => options.OnProgress?.Invoke(FitShare * share));
        var model = RecordingModel.Fit(fitted, NamesOf(part.Array, part.Shape.Channels), options, notes);

        // The filter reads ahead of what it gives, and keeps its own copy of the past.
        NextRow denoised = model.Denoise(Rows(part, share => options.OnProgress?.Invoke(FitShare + ((1 - FitShare) * share))));
        var values = new double[part.Shape.Channels];
        for (int row = 0; denoised(values); row++)
        {
            part.Array.Samples.Write(part.Start + (row * part.Strides[0]), part.ChannelStride, values);
        }

        options.OnProgress?.Invoke(1);
        return model.Noise;
    }

    /// <summary>The level of the white noise in each channel.</summary>
    public static NoiseModel Measure(GridView part)
    {
        RecordingSummary statistics = RecordingStatistics.Summarize(Rows(part, _ => { }), part.Shape.Channels);
        return new NoiseModel(new RecordingNoise(statistics).Levels);
    }

    /// <summary>What notes call each of a part's channels.</summary>
    public static IReadOnlyList<string> NamesOf(NamedArray array, int channels) =>
        array.ChannelNames.Count == channels
            ? array.ChannelNames
            : [.. Enumerable.Range(1, channels).Select(number => $"channel {number}")];

    private static NextRow Rows(GridView part, Action<double> onProgress)
    {
        int rows = part.Shape.Lengths[0];
        int row = 0;
        return values =>
        {
            if (row == rows)
            {
                return false;
            }

            if (row % RowsBetweenReports == 0)
            {
                onProgress((double)row / rows);
            }

            part.Array.Samples.Read(part.Start + (row++ * part.Strides[0]), part.ChannelStride, values);
            return true;
        };
    }
}
