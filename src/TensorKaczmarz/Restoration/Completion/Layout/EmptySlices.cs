namespace TensorKaczmarz.Restoration;

/// <summary>
/// The gaps that nothing supports: a channel with no data, or a slice with none whose neighbours are unlike one another, as
/// sensors in a list are. A lost row or frame is not among them.
/// </summary>
internal sealed class EmptySlices
{
    private const int MostListed = 8;

    private readonly List<string> notes = [];

    public EmptySlices(GapGrid grid, AxisTraits[] traits, string axes)
    {
        IsUnsupported = new bool[grid.Count];
        for (int axis = 0; axis < grid.Rank; axis++)
        {
            if (traits[axis].IsChannels || !traits[axis].Bridges)
            {
                Mark(grid, axis, axes[axis]);
            }
        }
    }

    public bool[] IsUnsupported { get; }

    public IReadOnlyList<string> Notes => notes;

    private void Mark(GapGrid grid, int axis, char letter)
    {
        int[] sides = [.. grid.Lengths];
        sides[axis] = 1;
        int[] first = IndexBox.Whole(sides).Places(grid.Strides);
        int stride = grid.Strides[axis];
        bool IsEmpty(int index) => Array.TrueForAll(first, place => grid.IsGap[place + (index * stride)]);

        int[] empty = [.. Enumerable.Range(0, grid.Lengths[axis]).Where(IsEmpty)];
        if (empty is [])
        {
            return;
        }

        foreach (int index in empty)
        {
            Array.ForEach(first, place => IsUnsupported[place + (index * stride)] = true);
        }

        string more = empty.Length > MostListed ? $" and {empty.Length - MostListed} more" : "";
        notes.Add(
            $"There is no data at index {string.Join(", ", empty.Take(MostListed))}{more} of the axis {letter}, counted from 0, "
                + "and nothing else tells what it should be. It stays NaN."
        );
    }
}
