using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// The grid that a scene is restored on: the data in its first corner, and then a margin where the scene goes on unseen.
/// A plane holds one component on it, line by line.
/// </summary>
internal sealed class SceneGrid
{
    // Beyond the scene that the data can see, the grid has this much room to wrap round in.
    private const int Gap = 8;

    // Enough work to be worth handing to a thread.
    private const int LinesPerItem = 8;

    public SceneGrid(Blur blur, Arena arena)
    {
        Blur = blur;
        Frequencies = new BlurGrid(SizeFor(blur), blur, arena);
    }

    public Blur Blur { get; }

    public BlurGrid Frequencies { get; }

    public GridFft Fft => Frequencies.Fft;

    /// <summary>The layers, the rows and the width.</summary>
    public int[] Size => Frequencies.Size;

    public static int[] SizeFor(Blur blur)
    {
        var size = new int[3];
        for (int axis = 0; axis < 3; axis++)
        {
            int length = blur.DataSize[axis];
            int padded = length == 1 ? 1 : length + blur.PsfSize[axis] - 1 + Gap;
            size[axis] = BlurGrid.FastLength(axis, padded);
        }

        return size;
    }

    /// <summary>A plane for each component. What they hold at first is undefined.</summary>
    public FloatBuffer[] Planes(int components, Arena arena) =>
        [.. Enumerable.Range(0, components).Select(_ => arena.Floats(Fft.PlaneLength))];

    public Span<float> Line(FloatBuffer plane, int line) => plane.Span.Slice(Fft.LineStart(line), Fft.Width);

    /// <summary>The part of a plane that one line of the data covers.</summary>
    public Span<float> DataLine(FloatBuffer plane, int dataLine) => plane.Span.Slice(DataStart(dataLine), Blur.DataSize[2]);

    /// <summary>Where in a plane one line of the data starts.</summary>
    public int DataStart(int dataLine) => Fft.LineStart((dataLine / Blur.DataSize[1] * Fft.Rows) + (dataLine % Blur.DataSize[1]));

    /// <summary>Which line of the data a line of the grid starts with.</summary>
    public int DataLineOf(int line) => (line / Fft.Rows * Blur.DataSize[1]) + (line % Fft.Rows);

    /// <summary>Whether a line of the grid starts with a line of the data.</summary>
    public bool HoldsData(int line) => line / Fft.Rows < Blur.DataSize[0] && line % Fft.Rows < Blur.DataSize[1];

    /// <summary>Whether the blur carries any of the scene at this index of an axis into the data.</summary>
    public bool IsSeen(int axis, int index)
    {
        int reachAfter = Blur.PsfSize[axis] / 2;
        int reachBefore = (Blur.PsfSize[axis] - 1) / 2;
        return index < Blur.DataSize[axis] + reachAfter || index >= Size[axis] - reachBefore;
    }

    /// <summary>Runs in parallel over the lines of the data.</summary>
    public void ForEachDataLine(Action<int> visit) =>
        Workers.For(Blur.DataSize[0] * Blur.DataSize[1], Fft.Flops, visit, static (visit, line) => visit(line));

    /// <summary>
    /// Runs in parallel over the lines of the grid. Each call is given its first line, and the one after its last.
    /// </summary>
    public void ForEachLineRange(Action<int, int> visit)
    {
        int lines = Fft.Layers * Fft.Rows;
        int items = (lines + LinesPerItem - 1) / LinesPerItem;
        Workers.For(items, Fft.Flops, (visit, lines), static (job, item) =>
            job.visit(item * LinesPerItem, Math.Min((item + 1) * LinesPerItem, job.lines))
        );
    }
}
