using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz.Tests.Solvers;

public sealed class AutoSolverTests
{
    private static readonly SolveOptions Unreachable = new() { Tolerance = 1e-30 };

    [Fact]
    public void A_small_sparse_system_is_solved_directly() => Assert.Equal("direct", Solve(30, tolerance: 1e-6).Method);

    [Fact]
    public void A_sparse_system_that_cgls_solves_quickly_is_not_factored() =>
        Assert.Equal("cgls", Solve(1200, tolerance: 1e-11).Method);

    [Theory]
    [InlineData(false, "direct")]
    [InlineData(true, "cgls")]
    public void Where_cgls_is_slow_it_gives_way_to_Cholesky_but_not_to_the_slower_route(bool singular, string method)
    {
        // Differences along a chain take CGLS as many iterations as it has links. Pinning one end gives them full rank.
        const int Size = 1100;
        var links = Enumerable.Range(1, Size - 1).SelectMany(i => new[] { (i, i - 1, 0, -1.0), (i, i, 0, 1.0) });
        var a = new SparseTensor3(Size, Size, 1, singular ? links : links.Append((0, 0, 0, 1.0)));
        Tensor3 x = Tensor3.Random(Size, 16, 1, 1);
        double[] means = [.. Enumerable.Range(0, 16).Select(k => singular ? x.LateralSlice(k).Values.Average() : 0)];
        Tensor3 smallest = Tensor3.Create(Size, 16, 1, (i, k, _) => x[i, k, 0] - means[k]);

        SolveResult result = a.Solve(a * x);

        Assert.Equal(method, result.Method);
        Expect.Close(smallest, result.Solution, 1e-6);
    }

    [Fact]
    public void A_very_tall_consistent_system_is_solved_from_a_sample_of_its_slices()
    {
        Tensor3 a = Tensor3.Random(4200, 128, 2, 1);
        Tensor3 x = Tensor3.Random(128, 2, 2, 2);

        SolveResult result = a.Solve(a * x);

        Assert.Equal(("sampled", true), (result.Method, result.Converged));
        Expect.Close(x, result.Solution, 1e-13);
    }

    [Fact]
    public void One_slice_that_disagrees_in_one_small_right_hand_side_rules_the_sample_out()
    {
        Tensor3 a = Tensor3.Random(4200, 128, 1, 1);
        Tensor3 b = a * Tensor3.Random(128, 1, 1, 2).Beside(1e-20 * Tensor3.Random(128, 1, 1, 3));
        b[4199, 1, 0] *= 1.001;
        Assert.Equal("direct", a.Solve(b).Method);
    }

    [Fact]
    public void A_column_that_the_sample_misses_rules_it_out()
    {
        Tensor3 dense = Tensor3.Random(4200, 128, 1, 1);
        Tensor3 a = Tensor3.Create(4200, 128, 1, (i, j, _) => j > 0 || i == 4199 ? dense[i, j, 0] : 0);
        Tensor3 x = Tensor3.Random(128, 1, 1, 2);
        Expect.Close(x, a.Solve(a * x).Solution, 1e-10);
    }

    [Fact]
    public void Bounds_are_given_as_the_reason_for_the_bounded_solver()
    {
        var options = new SolveOptions { Bounds = Bounds.NonNegative };
        SolveResult result = Tensor3.Random(9, 3, 2, 1).Solve(Tensor3.Random(9, 1, 2, 2), options);
        Assert.Equal("Chose bounded, because X has bounds.", result.Notes[0]);
    }

    [Fact]
    public void A_token_that_is_cancelled_after_the_last_iteration_changes_nothing()
    {
        using var source = new CancellationTokenSource();
        var options = new SolveOptions { CancellationToken = source.Token, OnProgress = (_, _) => source.Cancel() };
        SolveResult result = new Cgls().Solve(Tensor3.Identity(3, 2), Tensor3.Random(3, 1, 2, 1), options);
        Assert.Equal((true, StopReason.ToleranceReached), (source.IsCancellationRequested, result.StopReason));
    }

    [Fact]
    public void Where_cgls_stalls_it_factors_if_it_can()
    {
        SolveResult result = Solve(2600, tolerance: 1e-30);
        Assert.Equal(("direct", true), (result.Method, result.Converged));
        Assert.Contains("cgls stalled", Assert.Single(result.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void Where_it_cannot_it_still_claims_no_convergence() => Assert.False(Solve(30_000, tolerance: 1e-30).Converged);

    [Fact]
    public void The_iterations_of_both_methods_are_counted()
    {
        List<int> measuredAt = [];
        SolveResult result = Solve(30_000, tolerance: 1e-30, (iteration, _) => measuredAt.Add(iteration));
        Assert.Contains(result.Notes, note => note.Contains("cgls stalled", StringComparison.Ordinal));
        Assert.Equal(measuredAt.Order().Distinct(), measuredAt);
        Assert.Equal(measuredAt[^1], result.Iterations);
    }

    [Fact]
    public void A_second_method_takes_over_the_ridge_of_the_first()
    {
        var options = new SolveOptions { Ridge = Ridge.Auto };
        var problem = new Problem(Tensor3.Random(9, 3, 2, 1), Tensor3.Random(9, 1, 2, 2), options);
        Assert.Same(problem.Ridge, problem.With(options with { MaxIterations = 1 }).Ridge);
    }

    [Theory]
    [InlineData(200_000, 100, 1, true)]
    [InlineData(200_001, 100, 1, false)]
    [InlineData(100, 100_001, 2, false)]
    [InlineData(12_500, 1000, 1, true)]
    [InlineData(1000, 12_500, 1, true)]
    [InlineData(12_501, 1000, 1, false)]
    [InlineData(1000, 1000, 12, true)]
    [InlineData(1000, 1000, 13, false)]
    public void Small_is_up_to_twenty_million_entries_and_fifty_gigaflops(int rows, int columns, int depth, bool isSmall) =>
        Assert.Equal(isSmall, AutoSolver.Factors(new SparseTensor3(rows, columns, depth, [(0, 0, 0, 1.0)])));

    [Theory]
    [InlineData(1024, typeof(DenseOperator))]
    [InlineData(1025, typeof(SparseOperator))]
    public void A_sparse_A_of_up_to_eight_megabytes_takes_the_dense_kernels(int rows, Type kernels)
    {
        using var arena = new Arena();
        var a = new SparseTensor3(rows, 1024, 1, [(0, 0, 0, 1.0)]);
        var problem = new Problem(a, new Tensor3(rows, 1, 1), new SolveOptions());
        Assert.IsType(kernels, problem.Builder.ForIterating("test", arena).A);
    }

    // A slice takes 60·30² flops for its Gram matrix and 30³/3 for the factor, and twice that if it is complex.
    [Theory]
    [InlineData(60, 30, 1, 63_000)]
    [InlineData(30, 60, 2, 126_000)]
    [InlineData(60, 30, 3, 378_000)]
    public void Factoring_is_priced_by_its_flops(int rows, int columns, int depth, double flops) =>
        Expect.Close(flops / 200, SparseRace.CholeskyTime(new SparseTensor3(rows, columns, depth, [(0, 0, 0, 1.0)])));

    [Fact]
    public void A_step_is_priced_by_two_products_and_its_vectors()
    {
        var a = new SparseTensor3(7, 4, 2, [(0, 0, 0, 1.0), (3, 1, 1, 2.0), (6, 3, 0, 3.0)]);
        Expect.Close((2 * 3 * (3.5 + 2)) + 110, SparseRace.StepTime(a, sides: 5));
    }

    [Theory]
    [InlineData(4096, 128, 0, "sampled")]
    [InlineData(4095, 128, 0, "direct")]
    [InlineData(4096, 127, 0, "direct")]
    [InlineData(4096, 128, 1e-30, "direct")]
    public void A_sample_needs_128_columns_32_slices_for_each_and_no_ridge(int rows, int columns, double ridge, string method)
    {
        Tensor3 a = Tensor3.Random(rows, columns, 1, 1);
        SolveResult result = a.Solve(a * Tensor3.Random(columns, 1, 1, 2), new SolveOptions { Ridge = ridge });
        Assert.Equal(method, result.Method);
        bool isNoted = result.Notes.Any(note => note.Contains("160 horizontal slices solves all 4096", StringComparison.Ordinal));
        Assert.Equal(method == "sampled", isNoted);
    }

    [Theory]
    [InlineData(3e-14, "sampled")]
    [InlineData(1e-13, "direct")]
    public void A_sample_may_leave_only_round_off(double share, string method)
    {
        Tensor3 a = Tensor3.Random(4096, 128, 1, 1);
        Tensor3 b = a * Tensor3.Random(128, 1, 1, 2);
        b[4095, 0, 0] += share * b.FrobeniusNorm();
        Assert.Equal(method, a.Solve(b).Method);
    }

    [Fact]
    public void After_a_stall_the_second_method_has_only_the_iterations_that_are_left()
    {
        (SparseTensor3 a, Tensor3 b, SolveResult stalled) = Stall();
        SolveResult result = a.Solve(b, Unreachable with { MaxIterations = stalled.Iterations + 1 });
        Assert.Equal(stalled.Iterations + 1, result.Iterations);
        Assert.InRange(a.Solve(b, Unreachable).Iterations, stalled.Iterations + 2, stalled.Iterations + 20);
    }

    [Fact]
    public void After_a_stall_the_better_of_the_two_results_is_kept()
    {
        (SparseTensor3 a, Tensor3 b, SolveResult stalled) = Stall();
        SolveResult result = a.Solve(b, Unreachable);
        Expect.AtMost(result.Error!.Value, stalled.Error!.Value);
        Assert.Equal(result.Error < stalled.Error ? "tgdbek" : "cgls", result.Method);
    }

    [Fact]
    public void A_cancellation_after_a_stall_is_reported_as_one()
    {
        (SparseTensor3 a, Tensor3 b, SolveResult stalled) = Stall();
        using var source = new CancellationTokenSource();
        void CancelAfterStall(int iteration, double error)
        {
            if (iteration > stalled.Iterations)
            {
                source.Cancel();
            }
        }

        SolveResult result = a.Solve(b, Unreachable with { OnProgress = CancelAfterStall, CancellationToken = source.Token });
        Assert.Equal(("tgdbek", StopReason.Cancelled), (result.Method, result.StopReason));
    }

    // Too large to factor, so TGDBEK is the only way on.
    private static (SparseTensor3 A, Tensor3 B, SolveResult Stalled) Stall()
    {
        SparseTensor3 a = Shifted(14_000);
        Tensor3 b = a * Tensor3.Random(a.Columns, 1, 1, 1);
        SolveResult stalled = new Cgls().Solve(a, b, Unreachable);
        Assert.Equal(StopReason.Stalled, stalled.StopReason);
        return (a, b, stalled);
    }

    // A is 3·I plus a cyclic shift of its rows, so X is known at any size.
    private static SparseTensor3 Shifted(int size) =>
        new(size, size, 1, Enumerable.Range(0, 2 * size).Select(at => (at / 2, (at + 1) / 2 % size, 0, at % 2 == 0 ? 3.0 : 1)));

    private static SolveResult Solve(int size, double tolerance, Action<int, double>? onProgress = null)
    {
        SparseTensor3 a = Shifted(size);
        Tensor3 x = Tensor3.Random(size, 1, 1, 1);
        SolveResult result = a.Solve(a * x, new SolveOptions { Tolerance = tolerance, OnProgress = onProgress });
        Expect.Close(x, result.Solution, 1e-10);
        return result;
    }
}
