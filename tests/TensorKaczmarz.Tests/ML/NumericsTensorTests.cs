using System.Numerics.Tensors;

namespace TensorKaczmarz.Tests.ML;

public sealed class NumericsTensorTests
{
    private readonly Tensor3 source = Tensor3.Create(3, 4, 5, (i, j, k) => (100 * i) + (10 * j) + k);

    [Fact]
    public void Each_direction_copies_and_keeps_the_indices()
    {
        Tensor<double> theirs = source.ToNumericsTensor();
        Tensor3 back = theirs.ToTensor3();
        Assert.Equal([3, 4, 5], theirs.Lengths.ToArray());
        Assert.Equal(213, theirs[2, 1, 3]);

        theirs[2, 1, 3] = -1;
        Assert.Equal(213, source[2, 1, 3]);
        Expect.Close(source, back, 0);
    }

    [Fact]
    public void Sliced_permuted_and_strided_tensors_are_read_by_index()
    {
        Tensor<double> theirs = source.ToNumericsTensor();
        Expect.Close(source[1.., 1..3, 2..], theirs.Slice(1.., 1..3, 2..).ToTensor3(), 0);
        Expect.Close(Tensor3.Create(5, 3, 4, (k, i, j) => source[i, j, k]), theirs.PermuteDimensions([2, 0, 1]).ToTensor3(), 0);

        Tensor<double> everyOther = Tensor.Create(source.Values, [3, 2, 3], [20, 10, 2]);
        Expect.Close(Tensor3.Create(3, 2, 3, (i, j, k) => source[i, 2 * j, 2 * k]), everyOther.ToTensor3(), 0);

        Tensor<double> repeated = Tensor.Create(source.Values, [2, 1, 5], [0, 0, 1]);
        Expect.Close(Tensor3.Create(2, 1, 5, (_, _, k) => k), repeated.ToTensor3(), 0);
    }

    [Fact]
    public void Floats_and_integers_are_widened()
    {
        Assert.Equal([0.5, double.NaN], Tensor.Create([0.5f, float.NaN], [1, 1, 2]).ToTensor3().Values);
        Assert.Equal([3.0, -4.0], Tensor.Create<int>([3, -4], [2, 1, 1]).ToTensor3().Values);
    }

    [Fact]
    public void Other_ranks_and_empty_tensors_are_refused()
    {
        Expect.Refused<ArgumentException>(() => Tensor.Create(source.Values, [12, 5]).ToTensor3(), "three axes", "[12, 5]");
        Expect.Refused<ArgumentException>(() => Tensor.Create(source.Values, [3, 2, 2, 5]).ToTensor3(), "[3, 2, 2, 5]");
        Expect.Refused<ArgumentException>(() => Tensor.CreateFromShape<double>([2, 0, 3]).ToTensor3(), "2×0×3");
        Assert.Throws<ArgumentNullException>("tensor", () => ((Tensor<double>)null!).ToTensor3());
    }
}
