using System.Globalization;
using TensorKaczmarz.Data;

namespace TensorKaczmarz.Restoration;

/// <summary>A mask, laid over an array. Axes of length 1 count for nothing in either.</summary>
internal sealed class GapMask
{
    private readonly bool[] marks;
    private readonly (int Stride, int Length)[] covered;

    /// <exception cref="ArgumentException">The mask fits neither the array nor its axes of space.</exception>
    public GapMask(NamedArray mask, NamedArray data)
    {
        bool hasSpace = data.Axes.AsSpan().ContainsAny("zyx");
        string[] choices = ["tzyxcn", "tzyxc", "tzyx", hasSpace ? "zyx" : "t", hasSpace ? "yx" : "t"];
        int[] AxesOf(NamedArray array, string letters) =>
            [.. Enumerable.Range(0, array.Axes.Length).Where(at => array.Lengths[at] > 1 && letters.Contains(array.Axes[at]))];

        // A mask that was painted in colours is taken by its pixels, unless the data has those colours too.
        foreach (int[] own in (int[][])[AxesOf(mask, "tzyxcn"), AxesOf(mask, "tzyxn")])
        {
            foreach (int[] axes in choices.Select(letters => AxesOf(data, letters)))
            {
                bool fits = own.Select(axis => mask.Lengths[axis]).SequenceEqual(axes.Select(axis => data.Lengths[axis]));
                if (fits && (axes.Length > 0 || data.Samples.Count == 1))
                {
                    int[] colours = mask.PlacesAlong(Enumerable.Range(0, mask.Axes.Length).Except(own));
                    marks = Array.ConvertAll(mask.PlacesAlong(own), at => colours.Any(colour => mask.Samples[at + colour] != 0));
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

    public string Note => Describe((double)marks.Count(marked => marked) / marks.Length);

    /// <summary>Says how much was marked, which shows a mask that is the wrong way round.</summary>
    public static string Describe(double share) =>
        string.Create(CultureInfo.InvariantCulture, $"The mask marks {100 * share:G3}% as gaps, where it is not zero.");

    public bool Marks(int place)
    {
        int at = 0;
        foreach ((int stride, int length) in covered)
        {
            at = (at * length) + (place / stride % length);
        }

        return marks[at];
    }
}
