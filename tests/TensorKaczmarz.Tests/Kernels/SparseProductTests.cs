using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;

namespace TensorKaczmarz.Tests.Kernels;

/// <summary>The sparse products against the dense ones, on rows of every length that takes another route.</summary>
public sealed class SparseProductTests : IDisposable
{
    private readonly Arena arena = new();

    public void Dispose() => arena.Dispose();

    [Theory]
    [InlineData(1, 1, 40)]
    [InlineData(1, 1, 6000)]
    [InlineData(2, 1, 40)]
    [InlineData(1, 3, 40)]
    [InlineData(3, 1, 40)]
    [InlineData(1, 13, 40)]
    [InlineData(8, 1, 6000)]
    [InlineData(8, 4, 6000)]
    [InlineData(15, 4, 40)]
    [InlineData(5, 8, 40)]
    [InlineData(41, 3, 40)]
    [InlineData(300, 5, 9)]
    public void Each_product_matches_the_dense_one(int depth, int sides, int rows)
    {
        SparseTensor3 sparse = Scattered(rows, 7, depth);
        Tensor3 dense = sparse.ToDense();
        Tensor3 x = Tensor3.Random(7, sides, depth, 2);
        Tensor3 b = Tensor3.Random(rows, sides, depth, 3);
        var a = new SparseOperator(sparse.Storage, arena);
        Spectrum image = a.Import(b);
        Spectrum gradient = a.Import(x);

        a.MultiplyAdjoint(image, gradient);
        Expect.Close(dense.MultiplyTransposed(b), a.Export(gradient));

        Tensor3 misfit = (dense * x) - b;
        Expect.Close(misfit.FrobeniusNorm(), a.Gradient(a.Import(x), image, gradient));
        Expect.Close(dense.MultiplyTransposed(misfit), a.Export(gradient));

        a.Multiply(a.Import(x), image);
        Expect.Close(dense * x, a.Export(image));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    [InlineData(43)]
    public void A_small_matrix_gives_the_same_bits_once_its_rows_are_interleaved(int rows)
    {
        var a = new SparseOperator(Scattered(rows, 7, 1).Storage, arena);
        Spectrum x = a.Import(Tensor3.Random(7, 1, 1, 2));
        Spectrum image = a.Zeros(rows, x);
        Spectrum back = x.Like(arena);
        Tensor3? first = null;
        for (int round = 0; round < 40; round++)
        {
            a.Multiply(x, image);
            a.MultiplyAdjoint(image, back);
            Tensor3 both = a.Export(image).Above(a.Export(back));
            first ??= both;
            Expect.SameBits(first, both);
        }
    }

    [Fact]
    public void The_gradient_does_not_depend_on_the_threads()
    {
        var a = new SparseOperator(Scattered(9000, 50, 3).Storage, arena);
        Spectrum x = a.Import(Tensor3.Random(50, 2, 3, 2));
        Spectrum b = a.Import(Tensor3.Random(9000, 2, 3, 3));
        Spectrum alone = x.Like(arena);
        Spectrum shared = x.Like(arena);

        double misfit = a.Gradient(x, b, shared);
        using Workers.LimitScope one = Workers.Limit(1);
        Assert.Equal(misfit, a.Gradient(x, b, alone));
        Expect.SameBits(a.Export(shared), a.Export(alone));
    }

    // Row i has i mod 9 entries, so some have none.
    private static SparseTensor3 Scattered(int rows, int columns, int depth)
    {
        var random = new Random(1);
        var entries =
            from row in Enumerable.Range(0, rows)
            from entry in Enumerable.Range(0, row % 9)
            select (row, random.Next(columns), random.Next(depth), random.NextDouble() - 0.5);
        return new SparseTensor3(rows, columns, depth, [.. entries]);
    }
}
