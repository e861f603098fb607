namespace TensorKaczmarz.Restoration;

/// <summary>Streams a recording less what a function finds in each of its blocks. NaN and ∞ pass through as they are.</summary>
/// <param name="blocks">The input.</param>
/// <param name="unwanted">What to subtract from a block's rows. Only the core of it is used.</param>
internal sealed class BlockStage(BlockReader blocks, Func<Block, Excerpt> unwanted)
{
    private Block block;
    private Excerpt removed;
    private int next;

    public bool Next(Span<double> row)
    {
        if (next >= block.CoreEnd)
        {
            bool more = blocks.TryRead(out block);
            next = block.CoreStart;
            if (!more)
            {
                return false;
            }

            removed = unwanted(block);
        }

        for (int channel = 0; channel < row.Length; channel++)
        {
            row[channel] = block.Rows[next, channel] - removed[next, channel];
        }

        next++;
        return true;
    }
}
