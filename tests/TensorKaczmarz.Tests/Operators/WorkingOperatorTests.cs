using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz.Tests.Operators;

/// <summary>The forms that A takes for an iterative solver.</summary>
public sealed class WorkingOperatorTests : IDisposable
{
    private readonly Arena arena = new();

    public void Dispose() => arena.Dispose();

    [Theory]
    [InlineData(0, 42, typeof(DenseOperator))]
    [InlineData(0, 41, typeof(SparseOperator))]
    [InlineData(1, 42 + 18, typeof(DenseOperator))]
    [InlineData(1, 42 + 17, typeof(SparseOperator))]
    public void A_sparse_A_is_made_dense_while_it_and_its_ridge_are_small(double ridge, int limit, Type expected)
    {
        Tensor3 a = Tensor3.Random(7, 3, 2, 1);
        a[2, 1, 0] = 0;
        var options = new SolveOptions { Ridge = ridge, SmallDenseEntries = limit };
        WorkingOperator working = Build(SparseTensor3.FromDense(a), options);
        Assert.IsType(expected, working);

        Tensor3 x = Tensor3.Random(3, 2, 2, 2);
        Spectrum image = working.Allocate(working.Rows, 2, arena);
        working.Multiply(working.Import(x), image);
        Expect.Close(ridge == 0 ? a * x : (a * x).Above(x), working.Export(image));
    }

    [Theory]
    [InlineData(1024, typeof(DenseOperator))]
    [InlineData(1025, typeof(SparseOperator))]
    public void By_default_small_means_8_MB(int rows, Type expected) =>
        Assert.IsType(expected, Build(new SparseTensor3(rows, 1024, 1, [(0, 0, 0, 1)])));

    [Fact]
    public void A_pooled_buffer_leaves_nothing_in_the_next_dense_form()
    {
        var sparse = SparseTensor3.FromDense(Tensor3.Random(7, 3, 2, 1));
        Assert.Equal(Build(sparse).Norm, Build(sparse).Norm);
    }

    [Fact]
    public void Each_form_knows_or_estimates_its_norm()
    {
        Tensor3 a = Tensor3.Random(200, 100, 4, 1);
        double norm = Math.Sqrt(a.InnerProduct(a) + (900 * 100));
        SolveOptions options = Methods.StaySparse with { Ridge = 900 };
        Expect.Close(norm, Build(a, options).Norm);
        Expect.Close(norm, Build(SparseTensor3.FromDense(a), options).Norm);
        Expect.Close(norm, Build(new Hidden(a), options).Norm, 0.05);
    }

    [Theory]
    [InlineData(1e6, 0)]
    [InlineData(1e-6, 0)]
    [InlineData(1, 0.01)]
    public void A_hidden_operators_columns_are_estimated_only_if_they_clearly_differ(double scale, double ridge)
    {
        double[] Measured(params double[] units)
        {
            Tensor3 plain = Tensor3.Random(40, units.Length, 4, 1000);
            Tensor3 a = Tensor3.Create(40, units.Length, 4, (i, j, k) => scale * units[j] * plain[i, j, k]);
            return Build(new Hidden(a), new SolveOptions { Ridge = ridge }).MeasureColumns();
        }

        Assert.Empty(Measured(1, 0.02, 0));

        // Each column has 160 entries. One at the level of round-off counts as zero, and keeps only its share of the ridge.
        double[] norms = Measured(1e4, 1, 1e-12);
        Expect.Close(160 * 1e8 * scale * scale, norms[0], 0.4);
        Expect.Close(160 * scale * scale, norms[1], 0.4);
        Expect.Close(ridge, norms[2]);
    }

    [Theory]
    [InlineData(1e-17, 1e9, false)]
    [InlineData(1e-17, 1e-9, false)]
    [InlineData(1e-12, 1e9, true)]
    [InlineData(1e-12, 1e-9, true)]
    public void A_slice_at_the_level_of_round_off_counts_as_zero(double share, double scale, bool kept)
    {
        Tensor3 plain = Tensor3.Random(6, 4, 3, 1);
        Tensor3 a = Tensor3.Create(6, 4, 3, (i, j, k) => scale * (i == 2 || j == 1 ? share : 1) * plain[i, j, k]);
        var dense = (DenseOperator)Build(a);
        var sparse = (SparseOperator)Build(SparseTensor3.FromDense(a), Methods.StaySparse);
        Assert.All([dense.RowNorms[2], dense.ColumnNorms[1], sparse.RowNorms[2], sparse.ColumnNorms[1]], norm =>
            Assert.Equal(kept, norm > 0)
        );

        var transposed = new SparseOperator(sparse.Storage, arena, transposed: true);
        Assert.Equal(sparse.RowNorms, transposed.ColumnNorms);
        Assert.Equal(sparse.ColumnNorms, transposed.RowNorms);
        Assert.Equal((4, 6), (sparse.MeasureColumns().Length, transposed.MeasureColumns().Length));
    }

    [Fact]
    public void A_Fourier_slice_of_round_off_is_cleared_in_both_layouts()
    {
        var dense = (DenseOperator)Build(new RandomSystem(5, 4, 5) { ZeroFourierSlice = true }.A);
        Assert.All([dense.ByRows, dense.ByColumns], layout =>
            Assert.Single(Enumerable.Range(0, dense.Count), f => layout[f].SquaredNorm() == 0)
        );
    }

    [Fact]
    public void The_dense_gauge_measures_the_error_and_the_probed_one_bounds_it()
    {
        var system = new RandomSystem(9, 6, 3) { Condition = 5 };
        Tensor3 error = 1e-3 * system.X;
        double Measured(ITensorOperator form)
        {
            WorkingOperator a = Build(form, Methods.StaySparse);
            IErrorGauge gauge = a.CreateGauge(a.Import(system.B));
            gauge.Measure(a.Import(system.X), goal: 1);
            return gauge.Measure(a.Import(system.Solution + error), goal: 1);
        }

        Expect.Close(error.FrobeniusNorm(), Measured(system.A), 1e-6);
        Assert.InRange(Measured(SparseTensor3.FromDense(system.A)) / error.FrobeniusNorm(), 1, 200);
    }

    [Fact]
    public void The_probe_and_the_spare_image_are_made_once()
    {
        WorkingOperator a = Build(Tensor3.Random(4, 2, 2, 1));
        Spectrum b = a.Import(new Tensor3(4, 1, 2));
        Assert.Same(a.Probe(), a.Probe());
        Assert.Same(a.SharedImage(b), a.SharedImage(b));
    }

    [Fact]
    public void The_largest_entry_covers_the_ridge_under_any_transform()
    {
        Tensor3 a = 0.1 * Tensor3.Identity(2, 4);
        static double Largest(Tensor3 a, double ridge) =>
            new Problem(a, a, new SolveOptions { Ridge = ridge }).Builder.LargestEntry;
        Assert.Equal((0.1, 3.0, 6.0), (Largest(a, 0), Largest(a, 9), Largest(a.Under(TubeTransform.Cosine), 9)));
    }

    [Theory]
    [InlineData(2, 5, "2×7×3")]
    [InlineData(5, 2, "7×2×3")]
    public void A_ridge_lengthens_the_longer_side_of_what_is_factored(int rows, int columns, string shape)
    {
        var problem = new Problem(Tensor3.Random(rows, columns, 3, 1), new Tensor3(rows, 1, 3), new SolveOptions { Ridge = 1 });
        Assert.Equal(shape, problem.Builder.ForFactoring("direct").A.Shape);
    }

    [Fact]
    public void A_lone_first_slice_is_solved_as_a_matrix()
    {
        var system = new RandomSystem(5, 2, 4) { FirstSliceOnly = true, RightHandSides = 3 };
        ScaledSystem scaled = new Problem(system.A, system.B, SolveOptions.Default).Scaled;
        Assert.Equal(("5×12×1", 10.0), (scaled.B.Shape, scaled.DenseEntries));
    }

    private WorkingOperator Build(ITensorOperator a, SolveOptions? options = null) =>
        new Problem(a, new Tensor3(a.Rows, 1, a.Depth), options ?? SolveOptions.Default).Builder.ForIterating("test", arena).A;
}
