using TensorKaczmarz.Data;

namespace TensorKaczmarz.Restoration;

/// <summary>The parts of an array that are each filled alone. They all have one shape.</summary>
internal sealed class FillingParts
{
    private const int MostAxes = 4;

    private readonly NamedArray data;
    private readonly int[] spanned;

    /// <exception cref="ArgumentException">The array has no axis of space or time.</exception>
    public FillingParts(NamedArray data)
    {
        this.data = data;
        if (data.Axes.All(letter => letter is AxisLetters.Channel or AxisLetters.Item))
        {
            throw new ArgumentException(
                $"The axes '{data.Axes}' hold none of t, z, y and x, so no value has a neighbour to fill it from."
            );
        }

        int[] all = [.. Enumerable.Range(0, data.Axes.Length)];
        int[] longer = Array.FindAll(all, axis => data.Axes[axis] != AxisLetters.Item && data.Lengths[axis] > 1);
        int[] channel = Array.FindAll(longer, axis => data.Axes[axis] == AxisLetters.Channel);
        int[] others = [.. longer.Except(channel)];
        IsRecording = longer.Length < 2 || others.All(axis => data.Axes[axis] == AxisLetters.Time);
        if (IsRecording)
        {
            spanned = [.. others, .. channel];
            Lengths = [SizeOf(others), SizeOf(channel)];
            Axes = "tc";
        }
        else
        {
            spanned = longer.Length > MostAxes ? others : longer;
            Lengths = Array.ConvertAll(spanned, axis => data.Lengths[axis]);
            Axes = string.Concat(spanned.Select(axis => data.Axes[axis]));
        }

        Starts = data.PlacesAlong(all.Except(spanned));
    }

    /// <summary>Whether a part is rows of channels. A single line of values is one too, whatever its letter.</summary>
    public bool IsRecording { get; }

    public int[] Lengths { get; }

    public string Axes { get; }

    /// <summary>The place of each part's first value.</summary>
    public int[] Starts { get; }

    /// <summary>Where the values of a part lie from its start, with its last index running fastest.</summary>
    public int[] Offsets() => data.PlacesAlong(spanned);

    private int SizeOf(int[] axes) => axes.Aggregate(1, (size, axis) => size * data.Lengths[axis]);
}
