namespace TensorKaczmarz.Cli;

internal static class Preview
{
    /// <summary>The first item or time point of an array, or the middle slice of that, as rows × columns × channels.</summary>
    public static Tensor3 Of(NamedArray data)
    {
        int[] shown = ShownAxes(data.Axes);
        int rowAxis = shown[0];
        int columnAxis = shown.Length > 1 ? shown[1] : -1;
        int channelAxis = data.Axes.IndexOf('c');
        var index = new int[data.Axes.Length];
        if (shown.Length > 2)
        {
            index[shown[2]] = data.Lengths[shown[2]] / 2;
        }

        int Length(int axis) => axis < 0 ? 1 : data.Lengths[axis];

        void Move(int axis, int place)
        {
            if (axis >= 0)
            {
                index[axis] = place;
            }
        }

        return Tensor3.Create(Length(rowAxis), Length(columnAxis), Length(channelAxis), (row, column, channel) =>
        {
            Move(rowAxis, row);
            Move(columnAxis, column);
            Move(channelAxis, channel);
            return data[index];
        });
    }

    // The axes of space with depth last, or else time.
    private static int[] ShownAxes(string axes)
    {
        IEnumerable<int> space = Enumerable.Range(0, axes.Length).Where(axis => axes[axis] is 'y' or 'x' or 'z');
        return [.. space.OrderBy(axis => axes[axis] == 'z').DefaultIfEmpty(axes.IndexOf('t'))];
    }
}
