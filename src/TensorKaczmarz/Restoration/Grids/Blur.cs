namespace TensorKaczmarz.Restoration;

/// <summary>
/// A PSF's weights and the size of the data that it blurs, both as [layers, rows, width].
/// An image is [height, 1, width] and a signal [1, 1, samples].
/// </summary>
internal sealed record Blur(int[] DataSize, int[] PsfSize, double[] Weights)
{
    /// <summary>The axes along which the data has more than one sample.</summary>
    public int[] Axes { get; } = [.. Enumerable.Range(0, 3).Where(axis => DataSize[axis] > 1)];

    /// <summary>
    /// Puts a number for each of the data's axes in its place among the three. Axes of length 1 are dropped, so that vectors and
    /// the real FFT have something to run along.
    /// </summary>
    public static int[] Arrange(IReadOnlyList<int> dataLengths, IReadOnlyList<int> numbers) =>
        numbers.Where((_, axis) => dataLengths[axis] > 1).ToArray() switch
        {
            [] => [1, 1, 1],
            [int samples] => [1, 1, samples],
            [int height, int width] => [height, 1, width],
            int[] three => three,
        };

    /// <summary>The index on each axis of a place in an array of this size.</summary>
    public static int[] IndexOf(int place, int[] size) => [place / size[2] / size[1], place / size[2] % size[1], place % size[2]];

    /// <summary>How far a weight lies from the PSF's origin along each axis.</summary>
    public (int Layer, int Row, int Column) OffsetOf(int weight)
    {
        (int line, int column) = Math.DivRem(weight, PsfSize[2]);
        (int layer, int row) = Math.DivRem(line, PsfSize[1]);
        return (layer - (PsfSize[0] / 2), row - (PsfSize[1] / 2), column - (PsfSize[2] / 2));
    }

    /// <summary>How far the centre of mass lies from the origin along each axis.</summary>
    public double[] Drift()
    {
        var drift = new double[3];
        for (int at = 0; at < Weights.Length; at++)
        {
            (int layer, int row, int column) = OffsetOf(at);
            drift[0] += Weights[at] * layer;
            drift[1] += Weights[at] * row;
            drift[2] += Weights[at] * column;
        }

        return drift;
    }
}
