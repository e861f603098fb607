using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Gives a recording's next row, a value for each channel. Returns false at the end.</summary>
internal delegate bool NextRow(Span<double> row);

/// <summary>Some rows of a recording. The cores of its blocks follow one another, and the other rows are their context.</summary>
/// <param name="Rows">Valid until the next block is read.</param>
/// <param name="CoreStart">The first row of the core.</param>
/// <param name="CoreEnd">The row after its last.</param>
/// <param name="IsFirst">Whether the recording starts with these rows.</param>
/// <param name="IsLast">Whether it ends with them.</param>
internal readonly record struct Block(Excerpt Rows, int CoreStart, int CoreEnd, bool IsFirst, bool IsLast);

/// <summary>
/// Cuts a stream of rows into overlapping blocks, at places that depend on nothing but the count of rows. The last block reaches
/// further back, so that it is as long as the others.
/// </summary>
internal sealed class BlockReader(NextRow source, int channels, int core, int margin)
{
    private const int FirstCapacity = 256;

    private double[] values = [];
    private int rows;
    private int coreEnd;
    private bool isFirst = true;
    private bool ended;

    /// <summary>Reads on to the next block. Returns false once every row has been in a core.</summary>
    public bool TryRead(out Block block)
    {
        int length = core + (2 * margin);
        ReadUpTo(Math.Max(length, rows + core));

        int dropped = Math.Max(0, rows - length);
        rows -= dropped;
        values.AsSpan(dropped * channels, rows * channels).CopyTo(values);
        isFirst &= dropped == 0;

        int coreStart = coreEnd - dropped;
        coreEnd = ended ? rows : rows - margin;
        block = new Block(new Excerpt(values, rows, channels), coreStart, coreEnd, isFirst, ended);
        return coreEnd > coreStart;
    }

    private void ReadUpTo(int wanted)
    {
        Cancellation.Check();
        while (!ended && rows < wanted)
        {
            if ((rows + 1) * channels > values.Length)
            {
                Array.Resize(ref values, Math.Clamp(2 * rows, Math.Min(FirstCapacity, wanted), wanted) * channels);
            }

            ended = !source(values.AsSpan(rows * channels, channels));
            rows += ended ? 0 : 1;
            Cancellation.Check();
        }
    }
}
