namespace TensorKaczmarz.Data;

/// <summary>
/// The one place that guesses what an axis means. It serves only arrays that do not say. Released programs rely on each rule.
/// </summary>
internal static class AxisGuess
{
    // Grey, grey with alpha, colour, and colour with alpha.
    private const int MostChannels = 4;

    /// <summary>A signal, an image or a volume, whose third axis is the frontal slices of a tensor.</summary>
    public static string ForGrid(int rank) =>
        rank switch
        {
            1 => "t",
            2 => "yx",
            _ => "yxz" + new string(AxisLetters.Item, rank - 3),
        };

    /// <summary>An array from NumPy or the like, where a colour picture has its channels last.</summary>
    public static string ForArray(IReadOnlyList<int> lengths) => lengths is [_, _, 3 or 4] ? "yxc" : ForGrid(lengths.Count);

    /// <summary>MATLAB has no arrays of one axis, so a single row or column is a signal.</summary>
    public static string ForMatlab(IReadOnlyList<int> lengths) =>
        lengths switch
        {
            [1, _] => "nt",
            [_, 1] => "tn",
            _ => ForArray(lengths),
        };

    /// <summary>An ML.NET vector. <c>ExtractPixels</c> puts the channels first, or last when it interleaves them.</summary>
    public static string ForColumn(IReadOnlyList<int> dimensions) =>
        dimensions switch
        {
            [<= MostChannels, _] => "ct",
            [<= MostChannels, _, _] => "cyx",
            [_, _, <= MostChannels] => "yxc",
            [_, _, _, _] => "cyxz",
            _ => ForGrid(dimensions.Count),
        };

    /// <summary>
    /// A PSF of three axes shows that the data is a volume: its pages, or else what was taken for colours, are its depth.
    /// </summary>
    /// <exception cref="ArgumentException">Several axes could be the depth.</exception>
    public static NamedArray AsVolume(NamedArray data)
    {
        if (data.Axes.Contains(AxisLetters.Depth))
        {
            return data;
        }

        if (data.FirstAxisIsPages)
        {
            return data.Renamed(AxisLetters.Depth + data.Axes[1..], guessed: true);
        }

        if (!data.AxesAreGuessed)
        {
            return data;
        }

        if (data.Axes.Count(letter => letter == AxisLetters.Item) > 1)
        {
            throw new ArgumentException(
                $"The PSF has three axes, and {data} does not say which of its own is the depth. "
                    + "Give --axes (NamedArray.WithAxes), such as zcyx."
            );
        }

        char mistaken = data.Axes.Contains(AxisLetters.Item) ? AxisLetters.Item : AxisLetters.Channel;
        return data.Renamed(data.Axes.Replace(mistaken, AxisLetters.Depth), guessed: true);
    }

    /// <summary>Filling gains from every axis, so a bare array's fourth is taken for frames, and not separate items.</summary>
    public static NamedArray AsOneArray(NamedArray data)
    {
        if (!data.AxesAreGuessed || data.Axes != ForGrid(4))
        {
            return data;
        }

        return data.Renamed(ForArray([.. data.Lengths.Take(3)]) + AxisLetters.Time, guessed: true);
    }

    /// <summary>Tells the user what was guessed.</summary>
    public static string Note(NamedArray data) =>
        $"The data does not name all its axes, so {string.Join('×', data.Lengths)} was taken as {data.Axes} "
        + $"({AxisLetters.InWords(data.Axes)}). If that is wrong, give --axes (NamedArray.WithAxes).";
}
