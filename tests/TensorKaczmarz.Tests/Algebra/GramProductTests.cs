namespace TensorKaczmarz.Tests.Algebra;

/// <summary>Aᵀ∗A takes a shorter route than other products.</summary>
public sealed class GramProductTests
{
    [Theory]
    [InlineData(1, 1, 1, false)]
    [InlineData(7, 3, 2, false)]
    [InlineData(5, 40, 9, true)]
    [InlineData(90, 75, 6, false)]
    public void It_agrees_with_the_general_product(int rows, int columns, int depth, bool cosine)
    {
        Tensor3 a = Tensor3.Random(rows, columns, depth, seed: 1).Under(cosine ? TubeTransform.Cosine : TubeTransform.Fourier);
        Tensor3 general = 0.5 * (a.Transpose() * (2 * a));

        Assert.InRange((a.Transpose() * a).RelativeError(general), 0, 1e-14);
        Assert.InRange(a.MultiplyTransposed(a).RelativeError(general), 0, 1e-14);
    }

    [Fact]
    public void A_tensor_that_is_a_transpose_but_for_any_one_entry_is_multiplied_as_it_is()
    {
        Tensor3 a = Tensor3.Random(3, 18, 4, seed: 1);
        for (int at = 0; at < a.Values.Length; at++)
        {
            Tensor3 left = a.Transpose();
            left.Values[at] += 1;

            Assert.InRange((left * a).RelativeError(0.5 * (left * (2 * a))), 0, 1e-14);
        }
    }

    [Fact]
    public void Its_scale_is_restored_and_infinity_is_refused()
    {
        Tensor3 a = Tensor3.Random(6, 4, 3, seed: 1);
        Tensor3 tiny = 1e-140 * a;
        Assert.InRange((1e280 * (tiny.Transpose() * tiny)).RelativeError(a.Transpose() * a), 0, 1e-14);

        a[2, 1, 0] = double.PositiveInfinity;
        Expect.Refused<ArgumentException>(() => _ = a.Transpose() * a, "left[1, 2, 0]");
    }
}
