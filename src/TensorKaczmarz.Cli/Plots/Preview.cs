namespace TensorKaczmarz.Cli;

/// <summary>
/// A copy of as much of an array as a picture can show: the first item or time point, the middle slice of that, and its colours
/// or else its middle channel. Of a recording it is the start of a few channels.
/// </summary>
internal sealed class Preview
{
    // Shrinking a large picture would hide the very blur or noise in question, so its centre is shown.
    private const int LargestSide = 1500;
    private const int Colors = 3;

    private readonly string axes;

    public Preview(NamedArray data)
    {
        axes = data.Axes;
        int[] shown = ShownAxes(data);
        int channelAxis = axes.IndexOf('c');
        int channelCount = channelAxis < 0 ? 1 : data.Lengths[channelAxis];
        IsSignal = shown.Length == 1;
        int[] channels = IsSignal ? Traces.ShownOf(channelCount) : ShownChannels(channelCount);
        int[] rows = IsSignal ? First(data.Lengths[shown[0]]) : Middle(data.Lengths[shown[0]]);
        int[] columns = IsSignal ? [0] : Middle(data.Lengths[shown[1]]);

        int[] index = [.. axes.Select((letter, axis) => letter is 'z' or 'y' or 'x' ? data.Lengths[axis] / 2 : 0)];
        Values = Tensor3.Create(rows.Length, columns.Length, channels.Length, (row, column, channel) =>
        {
            Move(index, shown[0], rows[row]);
            Move(index, IsSignal ? -1 : shown[1], columns[column]);
            Move(index, channelAxis, channels[channel]);
            return data[index];
        });
        ChannelNames = [.. channels.Select(channel => data.ChannelNames.ElementAtOrDefault(channel) ?? $"Channel {channel + 1}")];
    }

    /// <summary>Rows × columns × channels, where a signal has one column.</summary>
    public Tensor3 Values { get; }

    public bool IsSignal { get; }

    public string[] ChannelNames { get; }

    /// <summary>The same part of another array of these lengths.</summary>
    public Preview Of(NamedArray other) => new(other.WithAxes(axes));

    public Traces AsTraces(double? rate) =>
        new(ChannelNames, [.. ChannelNames.Select((_, k) => Values[.., .., k..(k + 1)].AsSpan().ToArray())], rate);

    private static void Move(int[] index, int axis, int place)
    {
        if (axis >= 0)
        {
            index[axis] = place;
        }
    }

    private static int[] First(int length) => [.. Enumerable.Range(0, Math.Min(length, Traces.MostSamples))];

    private static int[] Middle(int length)
    {
        int shown = Math.Min(length, LargestSide);
        return [.. Enumerable.Range((length - shown) / 2, shown)];
    }

    private static int[] ShownChannels(int count) => count is Colors or Colors + 1 ? [0, 1, 2] : [(count - 1) / 2];

    // Up to two axes of space that have any length, with depth last, or else time.
    private static int[] ShownAxes(NamedArray data)
    {
        string letters = data.Axes;
        IEnumerable<int> longer = Enumerable.Range(0, letters.Length).Where(axis => data.Lengths[axis] > 1);
        IEnumerable<int> space = longer.Where(axis => letters[axis] is 'y' or 'x' or 'z').OrderBy(axis => letters[axis] == 'z');
        return [.. space.Take(2).DefaultIfEmpty(Math.Max(0, letters.AsSpan().IndexOfAny(letters.Contains('t') ? "t" : "yxz")))];
    }
}
