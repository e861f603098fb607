using System.Globalization;
using MathNet.Numerics.LinearAlgebra;

namespace TensorKaczmarz.Tests.Algebra;

public sealed class TensorTests
{
    [Fact]
    public void A_sparse_entry_is_refused_in_the_same_words_in_any_culture()
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat.NaNSymbol = "epäluku";
        CultureInfo.CurrentCulture = culture;
        try
        {
            Expect.Refused<ArgumentException>(() => _ = new SparseTensor3(1, 1, 1, [(0, 0, 0, double.NaN)]), "is NaN");
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    private static readonly Tensor3 Counting = Tensor3.Create(3, 4, 5, (i, j, k) => (100 * i) + (10 * j) + k);

    [Fact]
    public void Slices_pick_the_right_entries()
    {
        Assert.Equal(213, Counting.HorizontalSlice(2)[0, 1, 3]);
        Assert.Equal(134, Counting.LateralSlice(3)[1, 0, 4]);
        Assert.Equal(232, Counting.FrontalSlice(2)[2, 3]);
        Assert.Equal([230, 200, 30, 0], Counting.SelectRows([2, 0]).SelectColumns([3, 0])[.., .., ..1].Values);
        Assert.Equal([123, 124, 223, 224], Counting[1.., 2..3, ^2..].Values);
    }

    [Fact]
    public void Conversions_go_both_ways_and_copy()
    {
        double[,,] array = Counting.ToArray();
        Tensor3 back = Tensor3.FromArray(array);
        array[0, 0, 0] = -1;
        Assert.Equal(123, array[1, 2, 3]);
        Expect.SameBits(Counting, back);
        Expect.SameBits(Counting, Tensor3.FromFrontalSlices([.. Enumerable.Range(0, 5).Select(Counting.FrontalSlice)]));
        Assert.Equal(121, Counting.Unfold()[4, 2]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(7)]
    [InlineData(27)]
    [InlineData(1080)]
    [InlineData(46500)]
    [InlineData(46511)]
    public void A_unit_shift_rotates_the_tube(int depth)
    {
        Tensor3 shift = new(1, 1, depth) { [0, 0, 1 % depth] = 1 },
            tubes = Tensor3.Random(1, 3, depth, 1);
        Expect.Close(Tensor3.Create(1, 3, depth, (i, j, k) => tubes[i, j, (k + depth - 1) % depth]), shift * tubes, 1e-13);
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(37, 19, 6)]
    [InlineData(3, 41, 40)]
    [InlineData(50, 2, 33)]
    public void Products_match_bcirc_for_padded_shapes_and_for_a_lone_first_slice(int rows, int columns, int depth)
    {
        Tensor3 a = Tensor3.Random(rows, columns, depth, 1),
            x = Tensor3.Random(columns, 21, depth, 2),
            before = a.Clone();
        Tensor3 lone = Tensor3.Create(rows, columns, depth, (i, j, k) => k == 0 ? a[i, j, k] : 0);
        Assert.All([a, lone], left => Expect.Close(Oracle.Product(left, x), left * x));
        Expect.SameBits(before, a);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    [InlineData(37)]
    public void The_cosine_transform_is_the_orthonormal_DCT(int depth)
    {
        TubeTransform matrix = TubeTransform.Orthogonal(
            Matrix<double>.Build.Dense(depth, depth, (f, k) =>
                Math.Sqrt((f == 0 ? 1.0 : 2) / depth) * Math.Cos(Math.PI * f * (k + 0.5) / depth)
            )
        );
        Tensor3 a = Tensor3.Random(3, 2, depth, 1),
            x = Tensor3.Random(2, 2, depth, 2);
        Expect.Close(a.Under(matrix) * x.Under(matrix), a.Under(TubeTransform.Cosine) * x.Under(TubeTransform.Cosine));
    }

    [Fact]
    public void A_product_of_order_five_convolves_along_each_further_axis()
    {
        TensorN x = TensorN.FromArray(Tensor3.Random(1, 1, 60, 1).AsSpan(), 1, 1, 3, 4, 5),
            shift = new(1, 1, 3, 4, 5) { [0, 0, 1, 3, 2] = 2 };
        TensorN product = shift * x;
        Assert.Equal([1, 1, 3, 4, 5], product.Shape);
        Assert.All(Enumerable.Range(0, 60), at =>
            Assert.Equal(
                2 * x[0, 0, at / 20, at / 5 % 4, at % 5],
                product[0, 0, ((at / 20) + 1) % 3, ((at / 5) + 3) % 4, (at + 2) % 5],
                1e-12
            )
        );
        Assert.Equal(2, shift.Transpose()[0, 0, 2, 1, 3]);
    }

    [Theory]
    [InlineData(1e160)]
    [InlineData(1e-160)]
    public void Extreme_scales_neither_overflow_nor_vanish(double scale)
    {
        Tensor3 a = Tensor3.Random(5, 3, 4, 1);
        Expect.Close(scale * a.FrobeniusNorm(), (scale * a).FrobeniusNorm());
        Expect.Close(scale * a.SpectralNorm(), (scale * a).SpectralNorm());
        Expect.Close(a.PseudoInverse(), scale * (scale * a).PseudoInverse());
    }

    [Fact]
    public void Only_a_regular_square_tensor_has_an_inverse()
    {
        Tensor3 a = Tensor3.Random(4, 4, 3, 1);
        Expect.Close(Tensor3.Identity(4, 3), a * a.Inverse());
        Expect.Refused<ArithmeticException>(() => Oracle.Tube(1, 1).Inverse(), "singular");
        Expect.Refused<ArithmeticException>(() => Counting.Inverse(), "not square");
        Assert.Equal(0, new Tensor3(3, 2, 4).PseudoInverse().FrobeniusNorm());
    }

    [Fact]
    public void Mistakes_are_refused_by_cause()
    {
        Expect.Refused<ArgumentException>(() => _ = Counting * Counting, "3×4×5", "4×K×5");
        Expect.Refused<ArgumentException>(() => _ = Counting[0, 4, 0], "[0, 4, 0]");
        Expect.Refused<ArgumentException>(() => _ = new Tensor3(0, 1, 1), "at least 1");
        Expect.Refused<ArgumentException>(
            () => _ = Counting.Transpose() * Counting.Under(TubeTransform.Cosine),
            "Fourier",
            "cosine"
        );
        Expect.Refused<ArgumentException>(() => TubeTransform.Orthogonal(Matrix<double>.Build.Dense(2, 2, 1)), "not orthogonal");
        Expect.Refused<ArgumentException>(() => _ = new SparseTensor3(2, 2, 2, [(0, 2, 0, 1)]), "A[0, 2, 0]", "outside");
        Expect.Refused<OverflowException>(() => _ = Oracle.Tube(1e200) * Oracle.Tube(1e200), "too large");
        Expect.Refused<InsufficientMemoryException>(() => _ = new Tensor3(200_000, 20_000, 8), "256 GB", "SparseTensor3");
    }

    [Fact]
    public void Sparse_entries_that_repeat_add_up() =>
        Assert.Equal(
            [(0, 1, 1, 5.0)],
            new SparseTensor3(2, 2, 2, [(0, 1, 1, 2), (1, 0, 0, 4), (0, 1, 1, 3), (1, 0, 0, -4)]).Entries
        );
}
