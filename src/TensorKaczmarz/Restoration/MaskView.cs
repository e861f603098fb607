using TensorKaczmarz.Data;

namespace TensorKaczmarz.Restoration;

/// <summary>Lays a mask over a part of an array. A mask with only the axes of space serves every channel and item.</summary>
internal static class MaskView
{
    /// <exception cref="ArgumentException">The mask has neither the array's shape nor that of its axes of space.</exception>
    public static GridView Over(GridView part, NamedArray mask)
    {
        NamedArray data = part.Array;
        int[] axes = CoveredAxes(data, mask);
        int PlaceInMask(int place) =>
            axes.Aggregate(0, (sum, axis) => (sum * data.Lengths[axis]) + (place / data.StrideOf(axis) % data.Lengths[axis]));

        int[] strides = [.. part.Strides.Select(PlaceInMask)];
        return new GridView(mask, part.Shape, PlaceInMask(part.Start), strides, PlaceInMask(part.ChannelStride));
    }

    private static int[] CoveredAxes(NamedArray data, NamedArray mask)
    {
        int[] all = [.. Enumerable.Range(0, data.Axes.Length)];
        int[] spanned = [.. GridView.SpannedAxes(data.Axes).Order()];
        IEnumerable<int> LengthsOf(int[] axes) => axes.Select(axis => data.Lengths[axis]).Where(length => length > 1);

        foreach (int[] axes in (int[][])[all, spanned])
        {
            if (LengthsOf(axes).SequenceEqual(mask.Lengths.Where(length => length > 1)))
            {
                return axes;
            }
        }

        throw new ArgumentException(
            $"The mask is {string.Join('×', mask.Lengths)}, and the data is {data}. A mask has the data's shape, "
                + $"or that of its axes of space ({string.Join('×', spanned.Select(axis => data.Lengths[axis]))})."
        );
    }
}
