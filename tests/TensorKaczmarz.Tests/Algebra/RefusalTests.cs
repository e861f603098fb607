using MathNet.Numerics.LinearAlgebra;

namespace TensorKaczmarz.Tests.Algebra;

/// <summary>Each guard of the algebra, at the edge of what it allows.</summary>
public sealed class RefusalTests
{
    private static readonly Tensor3 A = Tensor3.Random(2, 3, 4, 1);
    private static readonly SparseTensor3 Sparse = SparseTensor3.FromDense(A);
    private static readonly TensorN Four = new(2, 3, 2, 2);
    private static readonly TubeTransform OfDepthTwo = TubeTransform.Orthogonal(Matrix<double>.Build.DenseIdentity(2));

    [Fact]
    public void Null_is_refused_by_name()
    {
        Tensor3 none = null!;
        (Func<object> Call, string Name)[] calls =
        [
            (() => Tensor3.Create(1, 1, 1, null!), "entry"),
            (() => Tensor3.FromArray((double[,])null!), "values"),
            (() => Tensor3.FromArray((double[,,])null!), "values"),
            (() => Tensor3.FromFrontalSlices(null!), "slices"),
            (() => Tensor3.Fold(null!, 1), "unfolded"),
            (() => A.Under(null!), "transform"),
            (() => A.SelectRows(null!), "rows"),
            (() => A.SelectColumns(null!), "columns"),
            (() => none * A, "left"),
            (() => A * none, "right"),
            (() => 2 * none, "tensor"),
            (() => none + A, "left"),
            (() => A - none, "right"),
            (() => A.InnerProduct(none), "right"),
            (() => new SparseTensor3(1, 1, 1, null!), "entries"),
            (() => (SparseTensor3)null! * A, "left"),
            (() => SparseTensor3.FromDense(none), "tensor"),
            (() => new TensorN(null!), "shape"),
            (() => TensorN.FromTensor3(none), "tensor"),
            (() => Four + null!, "tensor"),
            (() => TubeTransform.Orthogonal(null!), "matrix"),
            (() => none.AdjointError(), "a"),
            (() => Theory.ContractionFactor(none, 1), "a"),
            (() => Theory.AllBlocks(none), "a"),
            (() => Theory.Theta(null!), "run"),
        ];
        Assert.All(calls, call => Assert.Throws<ArgumentNullException>(call.Name, call.Call));
    }

    [Theory]
    [InlineData(2, 0, 0)]
    [InlineData(0, 3, 0)]
    [InlineData(0, 0, 4)]
    [InlineData(0, -1, 0)]
    public void An_index_just_outside_is_refused(int i, int j, int k)
    {
        Expect.Refused<ArgumentException>(() => _ = A[i, j, k], $"[{i}, {j}, {k}] is outside a 2×3×4 tensor");
        Expect.Refused<ArgumentException>(() => _ = new SparseTensor3(2, 3, 4, [(i, j, k, 1)]), "outside a 2×3×4 tensor");
        Expect.Refused<ArgumentException>(() => _ = Four[i, j, 0, k / 2], $"[{i}, {j}, 0, {k / 2}] is outside a TensorN 2×3×2×2");
    }

    [Theory]
    [InlineData(0, 1, 1)]
    [InlineData(1, 0, 1)]
    [InlineData(1, 1, 0)]
    public void An_empty_shape_is_refused(int rows, int columns, int depth)
    {
        string shape = $"{rows}×{columns}×{depth}";
        Expect.Refused<ArgumentException>(() => _ = new Tensor3(rows, columns, depth), "at least 1", shape);
        Expect.Refused<ArgumentException>(() => _ = new SparseTensor3(rows, columns, depth, []), "at least 1", shape);
        Expect.Refused<ArgumentException>(() => _ = new TensorN(rows, columns, depth), "three or more axes", shape);
    }

    [Theory]
    [InlineData(3, 3, 4)]
    [InlineData(2, 2, 4)]
    [InlineData(2, 3, 5)]
    public void Shapes_that_differ_along_any_axis_do_not_add(int rows, int columns, int depth)
    {
        var other = new Tensor3(rows, columns, depth);
        Expect.Refused<ArgumentException>(() => _ = A + other, $"2×3×4 and {other.Shape} differ");
        Expect.Refused<ArgumentException>(() => A.InnerProduct(other), "differ");
    }

    [Fact]
    public void Each_mistake_is_told_in_its_own_words()
    {
        Matrix<double> Ones(int rows, int columns) => Matrix<double>.Build.Dense(rows, columns, 1);
        (Func<object> Call, string Words)[] mistakes =
        [
            (() => Tensor3.FromArray(new double[5], 1, 2, 3), "5 values do not fill a 1×2×3 tensor"),
            (() => Tensor3.FromFrontalSlices(), "slices"),
            (() => Tensor3.FromFrontalSlices(Ones(2, 2), Ones(2, 3)), "slice 1 is 2×3, but the first is 2×2"),
            (() => Tensor3.FromFrontalSlices(Ones(2, 2), Ones(3, 2)), "slice 1 is 3×2"),
            (() => Tensor3.Fold(Ones(5, 1), 2), "5 rows do not divide into 2"),
            (() => Tensor3.Fold(Ones(5, 1), 0), "depth"),
            (() => A[1..1, .., ..], "The range 1..1 is empty or outside a 2×3×4"),
            (() => A[.., ..4, ..], "columns"),
            (() => A[.., .., ^5..], "depths"),
            (() => A.SelectRows([2]), "The index 2 is outside the rows"),
            (() => A.SelectColumns([0, -1]), "The index -1 is outside the columns"),
            (() => A.TruncatedSvd(0), "1 to 2 singular tubes, not 0"),
            (() => A.TruncatedSvd(3), "not 3"),
            (() => A.ThresholdSingularValues(-1), "must be zero or more"),
            (() => A * new Tensor3(3, 1, 5), "Cannot multiply 2×3×4 by 3×1×5"),
            (() => A.MultiplyTransposed(new Tensor3(3, 1, 4)), "the transpose of 2×3×4 by 3×1×4: the right factor must be 2×K×4"),
            (() => Sparse * new Tensor3(2, 1, 4), "Cannot multiply 2×3×4"),
            (() => Sparse.MultiplyTransposed(new Tensor3(3, 1, 4)), "the transpose of 2×3×4"),
            (() => Sparse * new Tensor3(3, 1, 4) { [2, 0, 1] = double.NaN }, "right[2, 0, 1] is NaN"),
            (() => A * new Tensor3(3, 1, 4) { [0, 0, 0] = double.NaN }, "right[0, 0, 0]"),
            (() => (double.NaN * A) * new Tensor3(3, 1, 4), "left[0, 0, 0]"),
            (() => SparseTensor3.FromDense(A.Under(TubeTransform.Cosine)), "same transform"),
            (() => A.Under(OfDepthTwo), "depth 4 cannot be under a given 2×2 transform"),
            (() => Tensor3.Identity(1, 5, Four.AsTensor3().Transform), "depth 5 cannot be under the Fourier transform over 2×2"),
            (() => TubeTransform.Orthogonal(Matrix<double>.Build.DenseIdentity(3, 2)), "3×2 matrix is not orthogonal"),
            (() => TubeTransform.Orthogonal((1 + 1e-11) * Matrix<double>.Build.DenseIdentity(4)), "not orthogonal"),
            (() => new TensorN(2, 2), "The shape 2×2"),
            (() => new TensorN(1, 1, 70_000, 70_000), "fit in memory"),
            (() => TensorN.FromArray(new double[3], 1, 1, 2, 2), "3 values do not fill a 1×1×2×2"),
            (() => TensorN.FromTensor3(A.Under(TubeTransform.Cosine)), "under the cosine transform"),
            (() => Four[0, 0, 0], "[0, 0, 0] is outside"),
            (() => Four[null!], "[] is outside"),
        ];
        Assert.All(mistakes, mistake => Expect.Refused<ArgumentException>(() => mistake.Call(), mistake.Words));
        Assert.NotNull(TubeTransform.Orthogonal((1 + 4e-13) * Matrix<double>.Build.DenseIdentity(4)));
    }

    [Fact]
    public void Every_decomposition_names_the_entry_that_is_not_finite()
    {
        var bad = new Tensor3(2, 2, 2) { [1, 0, 1] = double.NaN };
        Func<object>[] calls =
            [() => bad.Svd(), bad.Qr, bad.PseudoInverse, () => bad.TubalRank(), () => bad.ThresholdSingularValues(1)];
        Assert.All(calls, call => Expect.Refused<ArgumentException>(() => call(), "A[1, 0, 1] is NaN"));
    }

    [Theory]
    [InlineData(32_767)]
    [InlineData(32_768)]
    [InlineData(69_999)]
    public void A_long_tensor_is_scanned_to_its_end(int at) =>
        Expect.Refused<ArgumentException>(() => new Tensor3(1, 1, 70_000) { [0, 0, at] = double.NaN }.Qr(), $"A[0, 0, {at}]");

    [Fact]
    public void What_fits_no_double_or_no_memory_is_refused_by_name()
    {
        Tensor3 huge = Oracle.Matrix(2, 1.5e308, 1.5e308);
        Expect.Refused<OverflowException>(() => huge.Svd(), "A singular value is too large");
        Expect.Refused<OverflowException>(() => huge.Qr(), "R is too large");
        Expect.Refused<OverflowException>(() => _ = huge.Transpose() * huge, "The product is too large");
        Expect.Refused<OverflowException>(() => Oracle.Tube(1e-310).PseudoInverse(), "The pseudoinverse is too large");
        Expect.Refused<InsufficientMemoryException>(() => _ = new Tensor3(90_000, 90_000, 9), "A dense 90000×90000×9 tensor");
        var deep = new Tensor3(1, 1, 300_000);
        Expect.Refused<InsufficientMemoryException>(() => deep.BlockCirculant(), "bcirc of a", "do not need it");
        Assert.All([new Tensor3(400_000, 1, 2), new Tensor3(1, 400_000, 2)], thin =>
            Expect.Refused<InsufficientMemoryException>(() => thin.Svd(full: true), "This t-SVD of a", "thin or the truncated")
        );
    }

    [Fact]
    public void An_operators_bad_product_is_refused_with_its_method()
    {
        Expect.Refused<ArgumentException>(() => new Lying(A).AdjointError(), "Multiply(…) returned 2×3×4 for 3×1×4", "2×1×4");
        Expect.Refused<ArgumentException>(() => new Lying(null).AdjointError(), "returned null");
        Expect.Refused<ArgumentException>(() => new Hidden(A, double.NaN).AdjointError(), "Hidden.MultiplyTransposed(…)[");
    }

    private sealed record Lying(Tensor3? Product) : ITensorOperator
    {
        public int Rows => A.Rows;

        public int Columns => A.Columns;

        public int Depth => A.Depth;

        public Tensor3 Multiply(Tensor3 x) => Product!;

        public Tensor3 MultiplyTransposed(Tensor3 y) => Product!;
    }
}
