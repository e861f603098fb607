namespace TensorKaczmarz.Solvers;

/// <summary>The slices of one side in consecutive blocks of one size, to be drawn in proportion to their squared norms.</summary>
internal sealed class FixedBlocks
{
    private readonly int size;
    private readonly int[] indices;
    private readonly double[] cumulativeNorms;

    public FixedBlocks(double[] squaredNorms, int size)
    {
        this.size = size;
        indices = [.. Enumerable.Range(0, squaredNorms.Length)];

        double[][] blocks = [.. squaredNorms.Chunk(size)];
        cumulativeNorms = new double[blocks.Length];
        double total = 0;
        for (int i = 0; i < blocks.Length; i++)
        {
            total += blocks[i].Sum();
            cumulativeNorms[i] = total;
        }
    }

    /// <summary>A random block, and a key that no block of another size or place shares.</summary>
    public (ArraySegment<int> Block, long Key) Draw(Random random)
    {
        double target = random.NextDouble() * cumulativeNorms[^1];
        int first = BlockHolding(target) * size;
        int count = Math.Min(size, indices.Length - first);
        long key = ((long)size << 32) + first;
        return (new ArraySegment<int>(indices, first, count), key);
    }

    private int BlockHolding(double target)
    {
        int found = Array.BinarySearch(cumulativeNorms, target);
        int firstAbove = found < 0 ? ~found : found + 1;
        return Math.Min(firstAbove, cumulativeNorms.Length - 1);
    }
}
