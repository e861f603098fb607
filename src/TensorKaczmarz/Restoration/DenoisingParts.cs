using TensorKaczmarz.Data;

namespace TensorKaczmarz.Restoration;

/// <summary>The parts of an array that are each denoised alone. Unlike a blur, denoising uses time beside space.</summary>
/// <param name="Views">They have no axis of length 1, unless they have no other.</param>
/// <param name="IsSeries">Whether their channels are the time points of a series of volumes.</param>
internal sealed record DenoisingParts(GridView[] Views, bool IsSeries)
{
    public bool AreSignals => Views[0].Shape.Lengths.Count == 1;

    /// <param name="data">The array.</param>
    /// <param name="splitsChannels">Whether a few channels with their own levels are parted, each to get its own model.</param>
    public static DenoisingParts Of(NamedArray data, bool splitsChannels)
    {
        int LengthOf(char letter) => data.Axes.Contains(letter) ? data.Lengths[data.Axes.IndexOf(letter)] : 1;
        string Swapped(char letter) => data.Axes.Replace(letter, AxisLetters.Item).Replace(AxisLetters.Time, letter);

        int channels = LengthOf(AxisLetters.Channel);
        bool hasFrames = LengthOf(AxisLetters.Time) > 1 && LengthOf(AxisLetters.Row) > 1 && LengthOf(AxisLetters.Column) > 1;
        bool isVideo = hasFrames && LengthOf(AxisLetters.Depth) == 1;
        bool isSeries = hasFrames && !isVideo && channels == 1;
        string axes = data.Axes;
        if (isVideo || isSeries)
        {
            axes = Swapped(isVideo ? AxisLetters.Depth : AxisLetters.Channel);
        }

        bool splits = splitsChannels && data.ChannelsHaveOwnLevels && !isSeries && channels <= NoiseMeter.MostColors;
        var working = new NamedArray(data.Samples, axes, [.. data.Lengths]) { ChannelsHaveOwnLevels = splits };
        return new DenoisingParts([.. GridView.PartsOf(working).Select(view => view.Squeezed())], isSeries);
    }
}
