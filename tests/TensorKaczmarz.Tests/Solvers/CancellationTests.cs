using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Tests.Solvers;

/// <summary>A cancellation is seen inside the long kernels, and not only between them.</summary>
public sealed class CancellationTests
{
    private static readonly Tensor3 A = Tensor3.Random(60, 12, 4, 1);
    private static readonly Tensor3 B = Tensor3.Random(60, 2, 4, 2);
    private static readonly CancellationToken Cancelled = new(canceled: true);

    [Theory]
    [InlineData("qr")]
    [InlineData("pivoted qr")]
    [InlineData("svd")]
    [InlineData("cholesky")]
    [InlineData("gram")]
    [InlineData("triangular")]
    public void A_kernel_on_one_slice_and_one_thread_looks_at_the_token(string kernel)
    {
        const int Size = 230;
        using var arena = new Arena();
        MatrixView matrix = arena.Identity(Size, Size, complex: false);
        MatrixView gram = Cholesky.Allocate(Size, complex: false, arena);
        matrix.CopyTo(gram);
        Action run = kernel switch
        {
            "qr" => () => HouseholderQr.Factor(matrix, arena),
            "pivoted qr" => () => HouseholderQr.FactorPivoted(matrix, 0, new int[Size], arena),
            "svd" => () => JacobiSvd.Orthogonalize(matrix, matrix.RowRange(0, 0), new double[Size]),
            "cholesky" => () => Cholesky.TryFactor(gram, new RankCutoff(0, () => 0), 1e10, out _),
            "gram" => () => Gemm.LowerGram(matrix, gram),
            _ => () => Triangular.DivideByUpper(gram, matrix),
        };

        using Workers.LimitScope threads = Workers.Limit(1);
        using Cancellation.Scope watching = Cancellation.Watch(Cancelled);
        Assert.Throws<OperationCanceledException>(run);
    }

    [Fact]
    public void So_do_a_large_copy_and_a_long_transform()
    {
        Tensor3 matrix = Tensor3.Create(2100, 2100, 1, (i, j, _) => (2100 * i) + j);
        var source = new MatrixView(matrix.Values, 0, 2100, 2100, 2100, 1);
        using var arena = new Arena();
        var roundTrip = new double[matrix.Values.Length];
        arena.Copy(source).CopyTo(source with { Data = roundTrip });
        Assert.True(roundTrip.AsSpan().SequenceEqual(matrix.Values));

        using Cancellation.Scope watching = Cancellation.Watch(Cancelled);
        Assert.Throws<OperationCanceledException>(() => arena.Copy(source));
        Assert.Throws<OperationCanceledException>(() => new Fft<float>(1 << 16));
    }

    [Fact]
    public void A_run_that_is_cancelled_while_it_chooses_its_ridge_returns_its_start()
    {
        var options = new SolveOptions { CancellationToken = Cancelled, Ridge = Ridge.Auto };
        Tensor3 start = Tensor3.Random(12, 2, 4, 3);
        Assert.All(Methods.All().OfType<IterativeSolver>(), solver =>
        {
            SolveResult result = solver.Solve(A, B, options with { Start = start });
            Assert.Equal((StopReason.Cancelled, 0, 0.0), (result.StopReason, result.Iterations, result.Ridge));
            Expect.SameBits(start, result.Solution);
            Assert.Empty(solver.Iterate(A, B, options));
        });

        Assert.All(A.Solve(B, options with { Bounds = new Bounds(1, 2) }).Solution.Values, entry => Assert.Equal(1, entry));
    }

    [Fact]
    public void A_step_that_is_cancelled_halfway_leaves_the_last_whole_iterate()
    {
        using var source = new CancellationTokenSource();
        BlockRule Rule(int cancelAt) =>
            new("two-rows", state =>
            {
                state.Columns.Project([state.Index % 12]);
                state.Rows.Project([state.Index]);
                if (state.Index == cancelAt)
                {
                    source.Cancel();
                }

                state.Rows.Project([state.Index + 20]);
            });

        SolveResult result = Rule(cancelAt: 5).Solve(A, B, new SolveOptions { CancellationToken = source.Token });
        Assert.Equal((StopReason.Cancelled, 5), (result.StopReason, result.Iterations));
        Expect.SameBits(Rule(cancelAt: -1).Iterate(A, B).ElementAt(4).X, result.Solution);
    }

    [Fact]
    public void An_observer_may_go_on_computing_after_it_cancels()
    {
        using var source = new CancellationTokenSource();
        double residual = 0;
        void Observe(Iteration step)
        {
            source.Cancel();
            residual = step.ResidualNorm;
        }

        SolveResult result = new Cgls().Solve(A, B, new SolveOptions { CancellationToken = source.Token, OnIteration = Observe });
        Expect.Close((B - (A * result.Solution)).FrobeniusNorm(), residual);
    }

    [Fact]
    public void A_token_that_is_never_cancelled_changes_no_bit()
    {
        using var source = new CancellationTokenSource();
        var options = new SolveOptions { MaxIterations = 30, Ridge = Ridge.Auto };
        SolveOptions watched = options with { CancellationToken = source.Token };
        Assert.All(Methods.All(), solver =>
            Expect.SameBits(solver.Solve(A, B, options).Solution, solver.Solve(A, B, watched).Solution)
        );
    }

    [Fact]
    public void A_lasting_value_is_made_again_after_a_cancellation()
    {
        var product = new Once<Tensor3>(() => A.MultiplyTransposed(B));
        using (Cancellation.Watch(Cancelled))
        {
            Assert.Throws<OperationCanceledException>(() => product.Value);
        }

        Assert.Same(product.Value, product.Value);
    }
}
