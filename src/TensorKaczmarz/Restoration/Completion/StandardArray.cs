namespace TensorKaczmarz.Restoration;

/// <summary>An array with gaps, brought to unit variance, and what its known entries show of its axes.</summary>
internal sealed class StandardArray
{
    /// <param name="raw">The values, with NaN in the gaps. They are not changed.</param>
    /// <param name="lengths">Two to four, each above 1.</param>
    /// <param name="axes">A letter for each.</param>
    public StandardArray(double[] raw, int[] lengths, string axes)
    {
        Raw = raw;
        Axes = axes;
        Grid = GapGrid.Of(raw, lengths);
        Levels = SliceLevels.Of(raw, Grid, axes);
        Values = Levels.Remove(raw);
        Traits = AxisTraits.Of(Values, Grid, axes);
        Empty = new EmptySlices(Grid, Traits, axes);
        Fillable = new GapGrid(lengths, [.. Grid.IsGap.Select((isGap, place) => isGap && !Empty.IsUnsupported[place])]);
    }

    public double[] Raw { get; }

    public string Axes { get; }

    public GapGrid Grid { get; }

    public SliceLevels Levels { get; }

    public double[] Values { get; }

    public AxisTraits[] Traits { get; }

    public EmptySlices Empty { get; }

    /// <summary>The gaps that something supports.</summary>
    public GapGrid Fillable { get; }
}
