namespace TensorKaczmarz.Data;

/// <summary>One signal, image or volume of a <see cref="NamedArray"/>, where it lies among the array's values.</summary>
/// <param name="Array">The whole array.</param>
/// <param name="Shape">The lengths and the channels of this part.</param>
/// <param name="Start">The place of its first value.</param>
/// <param name="Strides">The distance between neighbours along each of the shape's lengths.</param>
/// <param name="ChannelStride">The distance between channels.</param>
internal sealed record GridView(NamedArray Array, GridShape Shape, int Start, int[] Strides, int ChannelStride)
{
    /// <summary>
    /// Cuts an array into the parts that are each restored alone. A part spans the axes of space, or time if there are none,
    /// and the channels unless they have their own levels. Depth comes last in it, whatever its place in the array, since that is
    /// the order of a PSF's axes.
    /// </summary>
    public static GridView[] PartsOf(NamedArray array)
    {
        int[] spanned = SpannedAxes(array.Axes);
        int channelAxis = array.ChannelsHaveOwnLevels ? -1 : array.Axes.IndexOf(AxisLetters.Channel);
        int channels = channelAxis < 0 ? 1 : array.Lengths[channelAxis];
        int channelStride = channelAxis < 0 ? 0 : array.StrideOf(channelAxis);
        int[] lengths = [.. spanned.Select(axis => array.Lengths[axis])];
        int[] strides = [.. spanned.Select(array.StrideOf)];
        var shape = new GridShape(lengths, channels, interleaved: channelAxis > spanned[0]);

        int[] starts = array.PlacesAlong(Enumerable.Range(0, array.Axes.Length).Except([.. spanned, channelAxis]));
        return [.. starts.Select(start => new GridView(array, shape, start, strides, channelStride))];
    }

    /// <summary>The same part without its axes of length 1, unless it has no other.</summary>
    public GridView Squeezed()
    {
        int[] kept = [.. Enumerable.Range(0, Strides.Length).Where(axis => Shape.Lengths[axis] > 1).DefaultIfEmpty()];
        return this with
        {
            Shape = new GridShape([.. kept.Select(axis => Shape.Lengths[axis])], Shape.Channels, Shape.Interleaved),
            Strides = [.. kept.Select(axis => Strides[axis])],
        };
    }

    /// <summary>The axes that a part spans, in the order that it has them.</summary>
    public static int[] SpannedAxes(string axes)
    {
        int[] Named(params char[] letters) => [.. Enumerable.Range(0, axes.Length).Where(axis => letters.Contains(axes[axis]))];

        int[] space = [.. Named(AxisLetters.Row, AxisLetters.Column), .. Named(AxisLetters.Depth)];
        int[] spanned = space.Length > 0 ? space : Named(AxisLetters.Time);
        if (spanned.Length == 0)
        {
            throw new ArgumentException(
                $"The axes '{axes}' hold none of t, z, y and x, so no value has a neighbour to restore it from."
            );
        }

        return spanned;
    }
}
