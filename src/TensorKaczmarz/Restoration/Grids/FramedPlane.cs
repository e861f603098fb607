using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>One channel within a frame of NaN, so that a neighbour past the border looks like one that is missing.</summary>
internal sealed class FramedPlane
{
    /// <summary>How far from a point its neighbours may be read.</summary>
    public const int Frame = 4;

    private readonly int[] size;
    private readonly int[] frames;
    private readonly ArraySegment<double> values;

    /// <param name="size">The layers, the rows and the width. An axis of length 1 gets no frame.</param>
    /// <param name="arena">Holds the values, which are NaN at first.</param>
    public FramedPlane(int[] size, Arena arena)
    {
        this.size = size;
        frames = [.. size.Select(length => length > 1 ? Frame : 0)];
        int[] framed = [.. size.Zip(frames, (length, frame) => length + (2 * frame))];
        values = arena.Take((long)framed[0] * framed[1] * framed[2]);
        Strides = [framed[1] * framed[2], framed[2], 1];
        Steps = [.. Strides.Where((_, axis) => size[axis] > 1)];
        Values.Fill(double.NaN);
    }

    public Span<double> Values => values;

    public int Lines => size[0] * size[1];

    public int Width => size[2];

    /// <summary>The distance between neighbours along each of the three axes.</summary>
    public int[] Strides { get; }

    /// <summary>The same for the axes that have neighbours.</summary>
    public int[] Steps { get; }

    public int StartOf(int line) =>
        (((line / size[1]) + frames[0]) * Strides[0]) + (((line % size[1]) + frames[1]) * Strides[1]) + frames[2];

    public Span<double> Line(int line) => Values.Slice(StartOf(line), Width);

    public int PlaceOf(int point) => StartOf(point / Width) + (point % Width);

    public int PointOf(int place)
    {
        int layer = (place / Strides[0]) - frames[0];
        int row = (place % Strides[0] / Strides[1]) - frames[1];
        return (((layer * size[1]) + row) * Width) + (place % Strides[1]) - frames[2];
    }

    /// <summary>The offsets of all the points within a distance along each of some axes.</summary>
    public int[] Box(IEnumerable<int> axes, int reach)
    {
        int[] offsets = [0];
        foreach (int axis in axes)
        {
            IEnumerable<int> moves = Enumerable.Range(-reach, (2 * reach) + 1);
            offsets = [.. offsets.SelectMany(offset => moves.Select(move => offset + (move * Strides[axis])))];
        }

        return offsets;
    }
}
