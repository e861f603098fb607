using System.Globalization;
using TensorKaczmarz.Data;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// A mask, laid over an array. One with only the axes of space serves every channel and frame. Axes of length 1 count for nothing
/// in either.
/// </summary>
internal sealed class GapMask
{
    // A value for each index of the covered axes, which is not zero at a gap.
    private readonly NamedArray marks;
    private readonly (int Stride, int Length)[] covered;

    /// <exception cref="ArgumentException">The mask fits neither the array nor its axes of space.</exception>
    public GapMask(NamedArray mask, NamedArray data)
    {
        bool hasSpace = data.Axes.AsSpan().ContainsAny("zyx");
        string[] choices = ["tzyxcn", "tzyxc", "tzyx", hasSpace ? "zyx" : "t", hasSpace ? "yx" : "t"];

        // A mask that was painted in colours is taken by its pixels, unless the data has those colours too.
        foreach (int[] own in (int[][])[AxesOf(mask, "tzyxcn"), AxesOf(mask, "tzyxn")])
        {
            foreach (int[] axes in choices.Select(letters => AxesOf(data, letters)))
            {
                bool fits = own.Select(axis => mask.Lengths[axis]).SequenceEqual(axes.Select(axis => data.Lengths[axis]));
                if (fits && (axes.Length > 0 || data.Samples.Count == 1))
                {
                    marks = Along(mask, own);
                    covered = [.. axes.Select(axis => (data.StrideOf(axis), data.Lengths[axis]))];
                    return;
                }
            }
        }

        throw new ArgumentException(
            $"The mask is {string.Join('×', mask.Lengths)}, and the data is {data}. "
                + $"A mask takes the data's lengths, or those of its {(hasSpace ? "axes of space" : "time axis")}."
        );
    }

    /// <summary>The share of the values that are marked.</summary>
    public double Share => Enumerable.Range(0, marks.Samples.Count).Average(at => marks.Samples[at] != 0 ? 1.0 : 0);

    public string Note => Describe(Share);

    public static ArgumentException AllMasked() =>
        new($"{GapModel.AllMissing().Message} A mask marks gaps where it is not zero, so it may be the wrong way round.");

    /// <summary>Says how much was marked, which shows a mask that is the wrong way round.</summary>
    public static string Describe(double share) =>
        string.Create(CultureInfo.InvariantCulture, $"The mask marks {100 * share:G3}% as gaps, where it is not zero.");

    /// <summary>The marks of one part of an array, in that part's shape.</summary>
    /// <exception cref="ArgumentException">The mask fits neither the array nor its axes of space.</exception>
    public static GridView Over(GridView part, NamedArray mask)
    {
        var laid = new GapMask(mask, part.Array);
        int[] strides = [.. part.Strides.Select(laid.PlaceOf)];
        return new GridView(laid.marks, part.Shape, laid.PlaceOf(part.Start), strides, laid.PlaceOf(part.ChannelStride));
    }

    public bool Marks(int place) => marks.Samples[PlaceOf(place)] != 0;

    private static int[] AxesOf(NamedArray array, string letters) =>
        [.. Enumerable.Range(0, array.Axes.Length).Where(axis => array.Lengths[axis] > 1 && letters.Contains(array.Axes[axis]))];

    // A pixel is marked if any of its colours is.
    private static NamedArray Along(NamedArray mask, int[] axes)
    {
        int[] colours = mask.PlacesAlong(Enumerable.Range(0, mask.Axes.Length).Except(axes));
        if (colours.Length == 1)
        {
            return mask;
        }

        float[] pixels = Array.ConvertAll(mask.PlacesAlong(axes), at => colours.Any(c => mask.Samples[at + c] != 0) ? 1f : 0f);
        return new NamedArray(pixels, "n", pixels.Length);
    }

    private int PlaceOf(int place)
    {
        int at = 0;
        foreach ((int stride, int length) in covered)
        {
            at = (at * length) + (place / stride % length);
        }

        return at;
    }
}
