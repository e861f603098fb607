namespace TensorKaczmarz.Verification;

internal static class Permutation
{
    /// <summary>A random order of so many indices, which leaves none in place if there are two or more.</summary>
    public static int[] Of(int count, Random random)
    {
        // Sattolo's shuffle
        int[] order = [.. Enumerable.Range(0, count)];
        for (int i = count - 1; i > 0; i--)
        {
            int j = random.Next(i);
            (order[i], order[j]) = (order[j], order[i]);
        }

        return order;
    }

    public static Tensor3 Permuted(this Tensor3 tensor, int[] rows, int[] columns) =>
        tensor.SelectRows(rows).SelectColumns(columns);
}
