namespace TensorKaczmarz.Restoration;

/// <summary>An array's axes in the order of a tensor: the shorter side of a slice, its longer side, and then the tube.</summary>
internal sealed class TubalLayout
{
    private readonly int[] lengths;

    // For each axis of the array, how far a step along it moves in the tensor.
    private readonly int[] strides;

    public TubalLayout(int[] lengths, int[] tubeAxes)
    {
        int[] sides = [.. Enumerable.Range(0, lengths.Length).Except(tubeAxes).OrderBy(axis => lengths[axis])];
        this.lengths = lengths;
        strides = new int[lengths.Length];
        Count = 1;
        foreach (int axis in sides.Concat(tubeAxes).Reverse())
        {
            strides[axis] = Count;
            Count *= lengths[axis];
        }

        TubeLengths = [.. tubeAxes.Select(axis => lengths[axis])];
        Depth = TubeLengths.Aggregate(1, (product, length) => product * length);
        Columns = lengths[sides[^1]];
        Rows = Count / Depth / Columns;
    }

    public int Rows { get; }

    public int Columns { get; }

    public int Depth { get; }

    public int Count { get; }

    public int[] TubeLengths { get; }

    /// <summary>Where an entry of the array lies in the tensor.</summary>
    public int PlaceOf(int place)
    {
        int moved = 0;
        for (int axis = lengths.Length - 1; axis >= 0; axis--)
        {
            moved += place % lengths[axis] * strides[axis];
            place /= lengths[axis];
        }

        return moved;
    }

    public void ToTensor(double[] array, double[] tensor)
    {
        int length = lengths[^1];
        int stride = strides[^1];
        for (int line = 0; line < Count; line += length)
        {
            int first = PlaceOf(line);
            for (int i = 0; i < length; i++)
            {
                tensor[first + (i * stride)] = array[line + i];
            }
        }
    }

    public void ToArray(double[] tensor, double[] array)
    {
        int length = lengths[^1];
        int stride = strides[^1];
        for (int line = 0; line < Count; line += length)
        {
            int first = PlaceOf(line);
            for (int i = 0; i < length; i++)
            {
                array[line + i] = tensor[first + (i * stride)];
            }
        }
    }
}
