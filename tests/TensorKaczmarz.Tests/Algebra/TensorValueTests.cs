using MathNet.Numerics.LinearAlgebra;
using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Tests.Algebra;

/// <summary>The small operations of the tensor types, and the scaling and cutoff beneath them.</summary>
public sealed class TensorValueTests
{
    private static readonly Tensor3 A = Tensor3.Random(4, 3, 6, 1);

    [Fact]
    public void Arithmetic_goes_entry_by_entry()
    {
        Tensor3 tube = Oracle.Tube(2, -4);
        Assert.Equal([6, -12, 0.5, -1, -2, 4], new[] { tube * 3, tube / 4, -tube }.SelectMany(result => result.Values));
        Assert.Equal((0.5, 5.0), (tube.RelativeError(2 * tube), Oracle.Tube(3, 4).RelativeError(0 * tube)));
        Assert.Equal([1, 2, 5, 3, 4, 6], Oracle.Matrix(2, 1, 2, 3, 4).Beside(Oracle.Matrix(2, 5, 6)).Values);
        Assert.Equal("2×3×1", Tensor3.FromArray(new double[2, 3]).Shape);
    }

    [Fact]
    public void A_tensor_of_order_four_has_the_same_algebra()
    {
        TensorN a = TensorN.FromArray(A.Values, 4, 3, 2, 3);
        Assert.Equal((2 * A).Values, (a + a).AsTensor3().Values);
        Assert.Equal(0, (a - a).AsTensor3().FrobeniusNorm());
        Expect.Close(a.AsTensor3(), (a * a.PseudoInverse() * a).AsTensor3());
        Assert.Equal([4, 3, 6], TensorN.FromTensor3(A).Shape);
        Assert.Equal([4, 3, 2, 3], TensorN.FromTensor3(a.AsTensor3()).Shape);
        Assert.Same(TubeTransform.Fourier, new TensorN(1, 1, 1).AsTensor3().Transform);
    }

    [Fact]
    public void Tensors_say_their_shape_and_transform()
    {
        Assert.Equal("Tensor3 4×3×6", A.ToString());
        Assert.Equal("Tensor3 4×3×6 under the cosine transform", A.Under(TubeTransform.Cosine).ToString());
        Assert.Equal("SparseTensor3 4×3×6 with 72 non-zeros", SparseTensor3.FromDense(A).ToString());
        Assert.Equal("the Fourier transform", TubeTransform.Fourier.ToString());
    }

    [Fact]
    public void Transforms_are_equal_if_they_do_the_same()
    {
        static TubeTransform[] Each() =>
            [
                TubeTransform.Fourier,
                TubeTransform.Cosine,
                new TensorN(1, 1, 2, 3).AsTensor3().Transform,
                new TensorN(1, 1, 3, 2).AsTensor3().Transform,
                TubeTransform.Orthogonal(Matrix<double>.Build.DenseIdentity(6)),
                TubeTransform.Orthogonal(-Matrix<double>.Build.DenseIdentity(6)),
            ];
        Assert.Equal(Each(), Each().Concat(Each()).Distinct());
        Assert.All(Each(), transform => Assert.Single(Each(), transform.Equals));
        Assert.Empty(TubeTransform.Cosine.Entries);
    }

    [Fact]
    public void A_part_keeps_its_transform_only_with_whole_tubes()
    {
        Tensor3 cosine = A.Under(TubeTransform.Cosine);
        Assert.Same(TubeTransform.Cosine, cosine[1.., 1.., ..].Transform);
        Assert.Same(TubeTransform.Fourier, cosine[.., .., 1..].Transform);
    }

    [Fact]
    public void A_given_transform_multiplies_the_slices_that_its_matrix_makes()
    {
        Matrix<double> m = Tensor3.Random(3, 3, 1, 1).FrontalSlice(0).QR().Q;
        (Vector<double> s, Vector<double> t) = (Vector<double>.Build.Dense([1, 2, 4]), Vector<double>.Build.Dense([3, 0, -1]));
        Tensor3 Tube(Vector<double> tube) => Oracle.Tube([.. tube]).Under(TubeTransform.Orthogonal(m));
        Expect.Close(Tube(m.TransposeThisAndMultiply((m * s).PointwiseMultiply(m * t))), Tube(s) * Tube(t));

        Tensor3 negated = Oracle.Tube(3).Under(TubeTransform.Orthogonal(-Matrix<double>.Build.DenseIdentity(1)));
        Assert.Equal([-9], (negated * negated).Values);
    }

    [Fact]
    public void Norms_and_a_lone_first_slice_respect_other_transforms()
    {
        Tensor3 lone = new RandomSystem(3, 3, 6) { FirstSliceOnly = true }.A;
        Assert.Null(TProduct.AsMatrix(lone.Under(TubeTransform.Cosine)));
        Assert.Equal("3×3×1", TProduct.AsMatrix(lone)!.Shape);

        // Every transformed slice of an identity is the identity matrix.
        Expect.Close(3 * 6, Tensor3.Identity(3, 6, TubeTransform.Cosine).NuclearNorm());
        Expect.Close(3, Tensor3.Identity(3, 6, new TensorN(1, 1, 2, 3).AsTensor3().Transform).NuclearNorm());
    }

    [Theory]
    [InlineData(1e200)]
    [InlineData(1e-200)]
    public void Decompositions_and_products_hold_at_extreme_scales(double scale)
    {
        Tensor3 a = scale * A;
        Expect.Close(A, a.Svd().Reconstruct() / scale);
        Expect.Close(A, a.Qr().Q * a.Qr().R / scale);
        Expect.Close(A.Transpose() * A, a.Transpose() * (A / scale));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(80, 0)]
    [InlineData(81, 81)]
    [InlineData(-81, -81)]
    public void Only_extreme_data_is_scaled_and_copied(int power, int exponent)
    {
        Tensor3 tube = Oracle.Tube(Math.ScaleB(1.5, power));
        var scale = Scale.Of(tube, "A");
        Assert.Equal(new Scale(exponent, Math.ScaleB(1.5, power - exponent)), scale);
        Assert.Equal(exponent == 0, ReferenceEquals(tube, scale.Apply(tube)));
        Assert.Equal(new Scale(0, 0), Scale.For(0));
    }

    [Theory]
    [InlineData(1, 100)]
    [InlineData(2, 100)]
    [InlineData(3, 0.01)]
    [InlineData(4, 0.01)]
    public void The_rank_cutoff_is_a_share_of_the_largest_singular_value_of_any_slice(int seed, double largest) =>
        Assert.All([Layout.RowMajor, Layout.ColumnMajor], layout =>
        {
            // One value in each slice, and a zero column that the iteration must not start from.
            Tensor3 a = largest * new RandomSystem(5, 4, 8) { Rank = 1, Condition = 3, ZeroSlices = true, Seed = seed }.A;
            using var arena = new Arena();
            RankCutoff cutoff = Spectrum.Of(a, layout, arena).Cutoff(a.Values.Max(Math.Abs));
            double relative = RankCutoff.Relative(5, 4, 8);
            Expect.Close(relative * largest, cutoff.Value);
            Expect.Close(relative * a.Values.Max(Math.Abs) * 8 * Math.Sqrt(5 * 4), cutoff.Bound);
        });

    [Fact]
    public void A_few_power_steps_come_close_to_the_spectral_norm()
    {
        using var arena = new Arena();
        double Estimate(Tensor3 a) => PowerIteration.EstimateSpectralNorm(Spectrum.Of(a, Layout.RowMajor, arena));
        Expect.Close(7, Estimate(new RandomSystem(6, 6, 1) { Condition = 100, ScaleOfA = 7 }.A), 1e-4);
        Assert.Equal(0, Estimate(0 * A));
    }

    [Fact]
    public void A_zero_tensor_has_no_singular_values_and_one_zero_slice_spoils_an_inverse()
    {
        Assert.Equal((0.0, 0.0, 0), ((0 * A).SpectralNorm(), (0 * A).MinPositiveSingularValue(), (0 * A).TubalRank()));
        Tensor3 singular = new RandomSystem(3, 3, 4) { ZeroFourierSlice = true }.A;
        Expect.Refused<ArithmeticException>(() => singular.Inverse(), "3×3×4 tensor is singular");
    }

    [Fact]
    public void The_adjoint_error_is_about_the_relative_fault_whatever_the_scale()
    {
        Assert.All([1e-9, 1e9], scale => Assert.InRange(new Hidden(scale * A, 1.01).AdjointError(), 0.003, 0.03));
        Assert.Equal(0, (0 * A).AdjointError());
        Expect.AtMost(A.Under(TubeTransform.Cosine).AdjointError(), 1e-14);
        Assert.NotEqual(new Hidden(A, 2).AdjointError(seed: 0), new Hidden(A, 2).AdjointError(seed: 9));
    }

    // Short lines are packed, and so are the rows of a plain matrix, which sparse sweeps read whole.
    [Theory]
    [InlineData(true, 15, 2, false)]
    [InlineData(true, 17, 2, true)]
    [InlineData(false, 17, 1, true)]
    [InlineData(true, 63, 1, false)]
    [InlineData(true, 65, 1, true)]
    public void Long_lines_are_padded_to_whole_vectors(bool byRows, int length, int depth, bool padded)
    {
        using var arena = new Arena();
        Layout layout = byRows ? Layout.RowMajor : Layout.ColumnMajor;
        MatrixView slice = new Spectrum(TubeTransform.Fourier.Plan(depth), length, length, layout, arena)[0];
        int stride = Math.Max(slice.RowStride, slice.ColumnStride);
        Assert.Equal(padded ? Arena.Padded(length) : length, stride);
    }

    [Fact]
    public void Costs_are_about_those_of_the_textbook_for_large_slices()
    {
        using var arena = new Arena();
        var spectrum = new Spectrum(TubeTransform.Fourier.Plan(3), 300, 200, Layout.RowMajor, arena);
        Assert.InRange(spectrum.FactorFlops / (4.0 * 300 * 200 * 200 * 3), 1, 1.05);
        Assert.Equal(4.0 * 300 * 200 * 7 * 3, spectrum.ProductFlops(7));
    }

    [Theory]
    [InlineData(70, 65, 1)]
    [InlineData(45, 17, 5)]
    [InlineData(17, 45, 90)]
    [InlineData(5, 4, 1025)]
    public void A_spectrum_gives_its_tensor_back_from_padded_planes(int rows, int columns, int depth) =>
        Assert.All([Layout.RowMajor, Layout.ColumnMajor], layout =>
        {
            Tensor3 tensor = Tensor3.Random(rows, columns, depth, 1);
            using var arena = new Arena();
            Spectrum spectrum = Spectrum.Of(tensor, layout, arena);
            Expect.Close(tensor.FrobeniusNorm(), spectrum.Norm());
            Expect.Close(tensor[3..4, 2..3, ..].Values.Sum(), spectrum[0].Real(3, 2), 1e-9);
            Expect.Close(tensor, spectrum.ToTensor());
            Assert.Equal(1, layout == Layout.RowMajor ? spectrum[0].ColumnStride : spectrum[0].RowStride);
        });
}
