using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Tests.Algebra;

/// <summary>Picking, scaling and balancing the slices of A.</summary>
public sealed class ColumnScalingTests
{
    private static readonly Tensor3 A = new RandomSystem(5, 4, 3) { Condition = 9, ZeroSlices = true }.A;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Slices_are_picked_and_scaled_alike_in_dense_and_sparse_A(bool sparse)
    {
        ITensorOperator a = sparse ? SparseTensor3.FromDense(A) : A.Clone();
        Expect.Close(A.SelectRows([4, 1, 2]), Dense(SlicesOf.Rows(a, [4, 1, 2])), 0);
        Expect.Close(A.SelectColumns([0, 3]), Dense(SlicesOf.Columns(a, [0, 3])), 0);

        (ITensorOperator unit, double[] factors) = SlicesOf.WithUnitColumns(a);
        double[] expected = [.. Enumerable.Range(0, 4).Select(j => j == 1 ? 1 : 1 / A.LateralSlice(j).FrobeniusNorm())];
        Expect.Close(Oracle.Tube(expected), Oracle.Tube(factors));
        Assert.IsType(a.GetType(), unit);
        Expect.Close(A, Dense(a), 0);

        // (A∗D)∗X = A∗(D∗X)
        Tensor3 x = Tensor3.Random(4, 2, 3, 1);
        Expect.Close(A * SlicesOf.ScaleRows(x, factors), unit.Multiply(x));
    }

    [Fact]
    public void Columns_are_balanced_by_powers_of_two_if_they_differ_more_than_sixteenfold()
    {
        using var arena = new Arena();
        BalancedColumns? Balance(Tensor3 a) => BalancedColumns.Of(Spectrum.Of(a, Layout.RowMajor, arena), arena);
        Assert.Null(Balance(Oracle.Matrix(2, 48, 0, 1, -5, 0, -3)));

        BalancedColumns balanced = Balance(Oracle.Matrix(2, 49, 0, 1, -5, 0, -3))!;
        Assert.Equal([49, 0, 3], balanced.Sizes);
        Assert.Equal([1.0 / 32, 1, 0.5], balanced.Scaling);
        Assert.Equal(2, balanced.NonZeroCount);
        Assert.Equal([49.0 / 32, 0, 0.5, -5.0 / 32, 0, -1.5], balanced.Slices.ToTensor().Values);
        Assert.Equal(Math.ScaleB(1, 1022), BalancedColumns.FactorFor(double.Epsilon));

        // The tube [0 1 0 −1] has only an imaginary part.
        Assert.Equal([2, 100], Balance(Tensor3.FromArray([0, 1, 0, -1, 100, 0, 0, 0], 1, 2, 4))!.Sizes);
    }

    [Fact]
    public void Lost_rank_is_told_with_the_slices_that_lost_it()
    {
        static string Note(RandomSystem system) => Assert.Single(new DirectSolver().Solve(system.A, system.B).Notes);
        Assert.Equal(
            "A has rank 2 rather than 3, so X is the smallest of many solutions.",
            Note(new RandomSystem(5, 3, 1) { Rank = 2 })
        );
        Assert.Contains("as low as 2 rather than 3, in 5 of 5 transformed", Note(new RandomSystem(3, 4, 5) { Rank = 2 }));
        Assert.Contains("as low as 0 rather than 3, in 1 of 2 ", Note(new RandomSystem(5, 3, 2) { ZeroFourierSlice = true }));
    }

    [Theory]
    [InlineData(1e-12, true)]
    [InlineData(1e-10, false)]
    public void A_column_is_suspect_by_its_share_of_the_largest(double share, bool suspect)
    {
        // The first two columns are nearly twins, which Cholesky cannot take.
        Tensor3 a = 1e6 * Oracle.Matrix(3, 1, 1, 0, 0, 1e-9, 0, 0, 0, share);
        IReadOnlyList<string> notes = new DirectSolver().Solve(a, Oracle.Matrix(3, 1, 2, 3)).Notes;
        Assert.Equal(suspect, notes.Any(note => note.StartsWith("Column 2 of A", StringComparison.Ordinal)));
    }

    private static Tensor3 Dense(ITensorOperator a) => a as Tensor3 ?? ((SparseTensor3)a).ToDense();
}
