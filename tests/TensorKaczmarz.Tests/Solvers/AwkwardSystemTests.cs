using static TensorKaczmarz.Tests.Oracle;

namespace TensorKaczmarz.Tests.Solvers;

/// <summary>Systems that trip up solvers, each through every method, dense and sparse.</summary>
public sealed class AwkwardSystemTests
{
    [Fact]
    public void A_zero_row_is_passed_over() => AllGive(Matrix(2, 2, 0), Matrix(3, 1, 0, 0, 0, 1, 0), Matrix(3, 1, 5, 3));

    [Fact]
    public void Twin_columns_give_the_minimum_norm() => AllGive(Matrix(2, 1, 1), Matrix(2, 1, 1, 1, 1), Matrix(2, 1, 3));

    [Fact]
    public void Rows_keep_their_weights() => AllGive(Matrix(1, 100.0 / 101), Matrix(2, 1, 10), Matrix(2, 0, 10));

    [Fact]
    public void Nothing_to_explain_gives_zero()
    {
        Tensor3 a = Tensor3.Random(9, 3, 4, 1),
            b = Tensor3.Random(9, 2, 4, 2),
            zero = new(3, 2, 4);
        AllGive(zero, a, 0 * b);
        AllGive(zero, 0 * a, b);
        AllGive(zero, a, Theory.OrthogonalPart(a, b));
    }

    [Fact]
    public void The_identity_gives_B_within_ten_iterations()
    {
        Tensor3 b = Tensor3.Random(5, 2, 3, 1);
        Assert.All([1e-6, 0], tolerance =>
            Expect.Close(
                b,
                new Tgdbek()
                    .Solve(Tensor3.Identity(5, 3), b, new SolveOptions { MaxIterations = 10, Tolerance = tolerance })
                    .Solution
            )
        );
    }

    [Fact]
    public void A_shift_is_undone() => AllGive(Tube(2, 3, 1), Tube(0, 1, 0), Tube(1, 2, 3));

    [Fact]
    public void A_zero_Fourier_slice_is_left_out() => AllGive(Tube(1, 1), Tube(1, 1), Tube(1, 3));

    [Fact]
    public void Slices_of_pure_round_off_are_left_out() =>
        AllGive(Tube([.. Enumerable.Repeat(40.0 / 7, 7)]), Tube([.. Enumerable.Repeat(0.1, 7)]), Tube(1, 2, 3, 4, 5, 6, 7));

    [Theory]
    [InlineData(1e160)]
    [InlineData(1e-160)]
    public void A_common_scale_changes_nothing(double scale)
    {
        Tensor3 a = Tensor3.Random(20, 4, 3, 1),
            b = Tensor3.Random(20, 2, 3, 2);
        AllGive(LeastSquares(a, b), scale * a, scale * b);
    }

    [Theory]
    [InlineData(60, 12, 1e10, 1e-4)]
    [InlineData(3000, 12, 1e10, 1e-4)]
    [InlineData(60, 12, 1e6, 1e-9)]
    [InlineData(60, 12, 1e4, 1e-11)]
    [InlineData(12, 60, 1e4, 1e-11)]
    [InlineData(60, 12, 1e2, 1e-13)]
    public void The_default_solve_loses_only_the_digits_that_an_SVD_does(
        int rows,
        int columns,
        double condition,
        double tolerance
    )
    {
        Tensor3 a = WithCondition(rows, columns, 5, condition, 1),
            x = a.Svd().V * Tensor3.Random(Math.Min(rows, columns), 2, 5, 2);
        Expect.Close(x, a.Solve(a * x).Solution, tolerance);
    }

    [Fact]
    public void A_very_tall_system_takes_memory_linear_in_its_rows()
    {
        Tensor3 a = Tensor3.Random(20000, 2, 3, 1),
            x = Tensor3.Random(2, 1, 3, 2),
            b = a * x;
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.All([Solver.Default, new Tgdbek { Eta = 0.01 }], method =>
            Expect.Close(x, method.Solve(a, b, new SolveOptions { MaxThreads = 1 }).Solution, 1e-5)
        );
        Expect.Close(x, a.PseudoInverse() * b);
        Expect.AtMost(GC.GetAllocatedBytesForCurrentThread() - before, 100 * 8.0 * a.Values.Length);
    }

    [Fact]
    public void Twin_columns_of_different_scales_keep_the_minimum_norm()
    {
        Tensor3 plain = Tensor3.Random(40, 6, 3, 1),
            b = Tensor3.Random(40, 1, 3, 2),
            a = plain.Beside(1000 * plain.LateralSlice(0));
        SolveResult twins = new Cgls().Solve(a, b),
            independent = new Cgls().Solve(ScaledColumns(plain, 1e6), b);
        Expect.Close(LeastSquares(a, b), twins.Solution, 1e-5);
        Expect.Close(LeastSquares(ScaledColumns(plain, 1e6), b), independent.Solution, 1e-5);
        Assert.Contains("6 rather than 7", Assert.Single(twins.Notes), StringComparison.Ordinal);
        Assert.Contains("scaled to equal norms", Assert.Single(independent.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void Bad_input_is_refused_by_cause() => Assert.All(Methods.All(), method =>
        {
            Tensor3 a = Tensor3.Random(4, 3, 2, 1),
                b = Tensor3.Random(4, 1, 2, 2);
            Expect.Refused<ArgumentException>(
                () => method.Solve(new Tensor3(4, 3, 2) { [3, 1, 0] = double.NaN }, b),
                "A[3, 1, 0]",
                "NaN"
            );
            Expect.Refused<ArgumentException>(
                () => method.Solve(a, new Tensor3(4, 1, 2) { [2, 0, 1] = double.NegativeInfinity }),
                "B[2, 0, 1]",
                "-Infinity"
            );
            Expect.Refused<ArgumentException>(() => method.Solve(a, new Tensor3(5, 1, 2)), "4×3×2", "5×1×2");
            Expect.Refused<ArgumentException>(
                () => method.Solve(a, b, new SolveOptions { Start = b }),
                "Start",
                "4×1×2",
                "3×1×2"
            );
        });

    private static void AllGive(Tensor3 expected, Tensor3 a, Tensor3 b) =>
        Assert.All(
            from method in Methods.All()
            from form in (ITensorOperator[])[a, SparseTensor3.FromDense(a)]
            select method.Solve(form, b, Methods.StaySparse),
            result =>
            {
                Assert.True(result.Converged, result.ToString());
                Expect.Close(expected, result.Solution, 1e-5, scale: 1e-9, what: result.Method);
            }
        );
}
