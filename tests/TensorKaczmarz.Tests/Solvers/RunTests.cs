namespace TensorKaczmarz.Tests.Solvers;

/// <summary>How a run is watched, steered and ended.</summary>
public sealed class RunTests
{
    private static readonly Tensor3 A = Tensor3.Random(60, 12, 4, 1),
        B = Tensor3.Random(60, 2, 4, 2),
        Solution = Oracle.LeastSquares(A, B);
    private static readonly Tgdbek Slow = new() { Eta = 0.9 };

    [Fact]
    public void A_spent_budget_returns_the_last_iterate_and_says_so()
    {
        SolveResult result = Slow.Solve(A, B, new SolveOptions { MaxIterations = 3 });
        Assert.Equal((false, StopReason.IterationLimit, 3), (result.Converged, result.StopReason, result.Iterations));
        Expect.SameBits(Slow.Iterate(A, B).ElementAt(2).X, result.Solution);
    }

    [Fact]
    public void An_observer_sees_each_iteration_and_may_keep_it()
    {
        List<Iteration> seen = [];
        SolveResult result = Slow.Solve(A, B, new SolveOptions { OnIteration = seen.Add, Reference = Solution });
        Assert.Equal(Enumerable.Range(1, result.Iterations), seen.Select(step => step.Number));
        Assert.All(seen, step => Expect.Close(step.X.RelativeError(Solution), step.Error!.Value, 1e-6));
        Assert.Equal([result], seen.Select(step => step.Result).OfType<SolveResult>());
        Expect.Close((B - (A * Solution)).FrobeniusNorm(), seen[^1].ResidualNorm, 1e-9);
        Expect.AtMost(seen[^1].NormalResidualNorm, 1e-4 * seen[0].NormalResidualNorm);
    }

    [Fact]
    public void Cancelling_keeps_the_iterate()
    {
        using var source = new CancellationTokenSource();
        var options = new SolveOptions
        {
            CancellationToken = source.Token,
            OnIteration = step => (step.Number == 5 ? source : null)?.Cancel(),
        };
        SolveResult result = Slow.Solve(A, B, options);
        Assert.Equal((StopReason.Cancelled, 5), (result.StopReason, result.Iterations));
        Expect.SameBits(Slow.Iterate(A, B).ElementAt(4).X, result.Solution);
        Assert.Throws<OperationCanceledException>(() => A.Solve(B, options));
    }

    [Fact]
    public void A_state_that_is_kept_past_its_run_refuses_to_work()
    {
        KaczmarzState? kept = null;
        new BlockRule("keeper", state => kept = state).Solve(A, B, new SolveOptions { MaxIterations = 1 });
        Expect.Refused<InvalidOperationException>(() => kept!.Rows.Project([0]), "RunIteration");
        Expect.Refused<InvalidOperationException>(() => kept!.Columns.Scores(), "RunIteration");
    }

    [Fact]
    public void A_warm_start_saves_iterations_and_keeps_its_null_part()
    {
        SolveResult cold = Slow.Solve(A, B),
            rough = Slow.Solve(A, B, new SolveOptions { Tolerance = 1e-3 });
        Expect.AtMost(Slow.Solve(A, B, new SolveOptions { Start = rough.Solution }).Iterations, 0.7 * cold.Iterations);
        Assert.Equal(0, Slow.Solve(A, B, new SolveOptions { Start = Solution }).Iterations);

        Tensor3 wide = A.Transpose(),
            start = B,
            nullPart = start - (wide.RowSpaceProjector() * start);
        Assert.All<Solver>([Slow, new Cgls()], method =>
            Expect.Close(
                Oracle.LeastSquares(wide, Solution) + nullPart,
                method.Solve(wide, Solution, new SolveOptions { Start = start }).Solution,
                1e-5
            )
        );
    }

    [Fact]
    public void A_stall_is_not_convergence_and_wider_blocks_get_past_it()
    {
        Tensor3 hard = Oracle.WithCondition(60, 12, 4, 1e5, 1);
        SolveResult stuck = new Tgdbek { Eta = 1, WidenOnStall = false }.Solve(hard, B),
            widened = new Tgdbek { Eta = 1 }.Solve(hard, B);
        Assert.Equal(StopReason.Stalled, stuck.StopReason);
        Assert.Contains("η was lowered", Assert.Single(widened.Notes), StringComparison.Ordinal);
        Expect.Close(Oracle.LeastSquares(hard, B), widened.Solution, 1e-5);
    }

    [Fact]
    public void A_singular_value_that_hides_from_the_residual_does_not_fool_the_sparse_gauge()
    {
        TensorSvd svd = A.Svd();
        Tensor3 a = svd.U * Tensor3.Create(12, 12, 4, (i, j, k) => i != j || k > 0 ? 0
                : i < 11 ? 1
                : 1e-8) * svd.V.Transpose();
        SolveResult result = new Cgls().Solve(new Hidden(a), a * Solution);
        Expect.AtMost(result.Converged ? result.Solution.RelativeError(Solution) : 0, 1e-5);
    }

    [Fact]
    public void A_seed_repeats_a_run_and_another_does_not() =>
        Assert.All<KaczmarzSolver>([new Trek(), new Trebk(), new Tregbk(), new Treabk()], method =>
        {
            double[] Run(int seed) => (method with { Seed = seed }).Iterate(A, B).ElementAt(5).X.Values;
            Assert.Equal(Run(7), Run(7));
            Assert.NotEqual(Run(7), Run(8));
        });

    [Fact]
    public void Treabk_converges_by_default_where_its_plain_step_diverges()
    {
        Tensor3 flat = Tensor3.Create(30, 2, 8, (i, j, k) => A[i, j, 0]),
            b = Tensor3.Random(30, 1, 8, 3);
        Expect.Close(Oracle.LeastSquares(flat, b), new Treabk().Solve(flat, b).Solution, 1e-5);
        Expect.Refused<ArithmeticException>(() => new Treabk { Relaxation = 1 }.Solve(flat, b), "diverged");
    }

    [Fact]
    public void The_discrepancy_principle_stops_at_the_noise_and_beats_the_plain_solution()
    {
        Tensor3 a = Oracle.WithCondition(60, 40, 4, 1e6, 1),
            x = a.MultiplyTransposed(B),
            b = (a * x) + (1e-3 * Tensor3.Random(60, 2, 4, 5));
        SolveResult stopped = new Cgls().Solve(a, b, new SolveOptions { Noise = 1e-3 }),
            damped = a.Solve(b, new SolveOptions { Noise = 1e-3 });
        Assert.Equal(StopReason.NoiseLevelReached, stopped.StopReason);
        Expect.Close(1e-3 * Math.Sqrt(b.Values.Length), (b - (a * damped.Solution)).FrobeniusNorm(), 1e-4);
        Assert.All([stopped, damped, a.Solve(b, new SolveOptions { Ridge = Ridge.Auto })], result =>
            Expect.AtMost(result.Solution.RelativeError(x), 0.1)
        );
        Assert.True(a.Solve(b).Solution.RelativeError(x) > 10);
    }

    [Fact]
    public void A_large_sparse_system_stays_sparse()
    {
        var random = new Random(1);
        var a = new SparseTensor3(
            6000,
            1500,
            4,
            Enumerable.Range(0, 48000).Select(at => (at / 8, random.Next(1500), random.Next(4), random.NextDouble() - 0.5))
        );
        Tensor3 x = Tensor3.Random(1500, 2, 4, 1),
            b = a * x;
        SolveResult[] results =
        [
            a.Solve(b),
            new Tgdbek { AdaptEta = true }.Solve(a, b),
            new Averaged { AdaptEta = true }.Solve(a, b),
        ];
        Assert.All(results, result => Expect.Close(x, result.Solution, 1e-6));
        Assert.Equal("cgls", results[0].Method);
        Assert.Contains("inner", Assert.Single(results[1].Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void What_a_method_cannot_take_is_refused_by_cause()
    {
        var huge = new SparseTensor3(200_000, 20_000, 8, [(0, 0, 0, 1)]);
        Expect.Refused<InsufficientMemoryException>(
            () => new DirectSolver().Solve(huge, new Tensor3(200_000, 1, 8)),
            "GB",
            "cgls"
        );
        Expect.Refused<NotSupportedException>(() => new Tgdbek().Solve(new Hidden(A), B), "tgdbek", "slices");
        Expect.Refused<NotSupportedException>(
            () => new Cgls().Solve(A, B, new SolveOptions { Bounds = Bounds.NonNegative }),
            "clipping"
        );
        Expect.Refused<ArgumentException>(() => new Hidden(A, TransposeFactor: 2).Solve(B), "not the transpose");
        Expect.Refused<ArgumentException>(() => _ = new Tgdbek { Eta = 0 }, "Eta", "above 0");
        Expect.Refused<ArgumentException>(() => new BlockRule("bad", state => state.Rows.Project([60])).Solve(A, B), "slice 60");
        Expect.Refused<NotSupportedException>(() => Theory.AllBlocks(A), "2^60", "UsedBlocks");
    }

    [Fact]
    public void The_theory_gives_the_values_worked_out_by_hand()
    {
        Assert.Equal(new BlockGeometry(0.25, 1), Theory.AllBlocks(Oracle.Matrix(3, 1, 0, 0, 0, 0, 2)));

        // The first step takes the row of the larger entry, and so 16 of the 25 in ‖X*‖².
        Expect.Close(16.0 / 25, Theory.Theta(new Tgdbek { Eta = 1 }.Iterate(Tensor3.Identity(2, 1), Oracle.Matrix(2, 3, 4))));
        Expect.Close(
            0.125 + (2 * 0.25 * (0.125 - (1.0 / 64)) / 0.25 * 3),
            new ConvergenceBound(0.5, 0.25, 2, 1, 3).SquaredErrorAfter(3)
        );
        Expect.Close(0.125 + (2 * 3 * 0.125 * 3), new ConvergenceBound(0.5, 0.5, 2, 1, 3).SquaredErrorAfter(3));
    }
}
