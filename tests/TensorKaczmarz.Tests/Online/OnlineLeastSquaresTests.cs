using FsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace TensorKaczmarz.Tests.Online;

public sealed class OnlineLeastSquaresTests
{
    [Seeded(MaxTest = 150)]
    public void After_every_slice_X_is_the_minimum_norm_solution_so_far(DoNotSize<int> seed)
    {
        (Tensor3 a, Tensor3 b) = AwkwardSystem(seed.Item);
        OnlineLeastSquares online = For(a, b);
        for (int rows = 1; rows <= a.Rows; rows++)
        {
            online.Add(a.HorizontalSlice(rows - 1), b.HorizontalSlice(rows - 1));
            Expect.Close(Oracle.LeastSquares(a[..rows, .., ..], b[..rows, .., ..]), online.Solution, 1e-8);
            Assert.Equal(rows, online.Count);
        }
    }

    [Seeded]
    public void With_forgetting_X_is_the_weighted_solution_nearest_the_start(DoNotSize<int> seed)
    {
        (Tensor3 a, Tensor3 b) = AwkwardSystem(seed.Item);
        Tensor3 start = Tensor3.Random(a.Columns, b.Columns, a.Depth, seed: 5);
        OnlineLeastSquares online = For(a, b, new OnlineOptions { Forgetting = 0.8, Start = start });
        Expect.Close(start, online.Solution);

        online.Add(a, b);
        Expect.Close(start + Oracle.LeastSquares(Faded(a, 0.8), Faded(b - (a * start), 0.8)), online.Solution, 1e-8);
    }

    [Seeded]
    public void The_ridge_pulls_towards_the_start_and_never_fades(DoNotSize<int> seed, bool forgets)
    {
        (Tensor3 a, Tensor3 b) = AwkwardSystem(seed.Item);
        double forgetting = forgets ? 0.1 : 1;
        Tensor3 start = Tensor3.Random(a.Columns, b.Columns, a.Depth, seed: 5);
        OnlineLeastSquares online = For(a, b, new OnlineOptions { Forgetting = forgetting, Ridge = 0.25, Start = start });
        online.Add(a, b);

        Tensor3 damped = Faded(a, forgetting).Above(0.5 * Tensor3.Identity(a.Columns, a.Depth));
        Expect.Close(Oracle.LeastSquares(damped, Faded(b, forgetting).Above(0.5 * start)), online.Solution, 1e-9);
    }

    [Seeded(MaxTest = 40)]
    public void Dense_or_sparse_and_in_any_blocks_X_is_the_same(DoNotSize<int> seed, bool hasWindow)
    {
        (Tensor3 a, Tensor3 b) = AwkwardSystem(seed.Item);
        OnlineOptions options = hasWindow ? new() { Window = 3 } : new() { Forgetting = 0.9 };
        OnlineLeastSquares whole = For(a, b, options);
        OnlineLeastSquares piecemeal = For(a, b, options);
        whole.Add(a, b);
        for (int i = 0; i < a.Rows; i++)
        {
            piecemeal.Add(SparseTensor3.FromDense(a.HorizontalSlice(i)), b.HorizontalSlice(i));
            piecemeal.Solution.AsSpan().Fill(double.NaN);
        }

        Expect.Close(whole.Solution, piecemeal.Solution, 1e-9);
    }

    [Seeded(MaxTest = 40)]
    public void Scales_of_1e150_change_only_the_scale_of_X(DoNotSize<int> seed, bool isHuge)
    {
        (Tensor3 a, Tensor3 b) = AwkwardSystem(seed.Item);
        double scale = isHuge ? 1e150 : 1e-150;
        OnlineLeastSquares both = For(a, b);
        OnlineLeastSquares onlyA = For(a, b);
        both.Add(scale * a, scale * b);
        onlyA.Add(scale * a, b);

        Expect.Close(Oracle.LeastSquares(a, b), both.Solution, 1e-8);
        Expect.Close(Oracle.LeastSquares(a, b), scale * onlyA.Solution, 1e-8);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.95)]
    public void With_full_column_rank_X_depends_on_no_unit(double forgetting)
    {
        double[] units = [1e-150, 1, 1e150, 1e-9];
        Tensor3 a = Tensor3.Random(30, 4, 6, seed: 1);
        Tensor3 b = Tensor3.Random(30, 2, 6, seed: 2);
        OnlineLeastSquares online = For(a, b, new OnlineOptions { Forgetting = forgetting });
        online.Add(Tensor3.Create(30, 4, 6, (i, j, k) => a[i, j, k] * units[j]), b);

        Tensor3 x = online.Solution;
        Tensor3 expected = Oracle.LeastSquares(Faded(a, forgetting), Faded(b, forgetting));
        Expect.Close(expected, Tensor3.Create(4, 2, 6, (j, c, k) => x[j, c, k] * units[j]));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(20)]
    public void It_honours_the_transform(int rows)
    {
        Matrix<double> rotation = Matrix<double>.Build.Random(6, 6, seed: 1).QR().Q;
        TubeTransform ofOrderFour = TubeTransform.FourierOver([2, 3]);
        TubeTransform[] transforms = [TubeTransform.Cosine, TubeTransform.Orthogonal(rotation), ofOrderFour];
        Assert.All(transforms, transform =>
        {
            Tensor3 a = Tensor3.Random(rows, 5, 6, seed: 1).Under(transform);
            Tensor3 b = Tensor3.Random(rows, 2, 6, seed: 2).Under(transform);
            OnlineLeastSquares exact = For(a, b, new OnlineOptions { Transform = transform, Ridge = 0.3 });
            OnlineLeastSquares windowed = For(a, b, new OnlineOptions { Transform = transform, Window = rows });
            exact.Add(a, b);
            windowed.Add(a, b);

            Expect.Close(a.Solve(b, new SolveOptions { Ridge = 0.3 }).Solution, exact.Solution);
            Expect.Close(a.PseudoInverse() * b, windowed.Solution, 1e-9);
        });
    }

    [Fact]
    public void A_million_silent_slices_leave_X_as_it_was_and_it_learns_again()
    {
        Tensor3 a = Tensor3.Random(20, 3, 2, seed: 1);
        OnlineLeastSquares online = new(3, 1, 2, new OnlineOptions { Forgetting = 0.9 });
        online.Add(a, Tensor3.Random(20, 1, 2, seed: 2));
        Tensor3 before = online.Solution;

        online.Add(new Tensor3(1_000_000, 3, 2), Tensor3.Random(1_000_000, 1, 2, seed: 3));
        Expect.SameBits(before, online.Solution);

        Tensor3 changed = Tensor3.Random(3, 1, 2, seed: 4);
        online.Add(a[..3, .., ..], a[..3, .., ..] * changed);
        Expect.Close(changed, online.Solution, 1e-9);
    }

    [Theory]
    [InlineData("a column is zero", 0.99)]
    [InlineData("columns are dependent", 0.99)]
    [InlineData("tubes are constant", 0.99)]
    [InlineData("columns are dependent", 1)]
    public void X_stays_bounded_while_noisy_slices_lose_rank_for_good(string loss, double forgetting)
    {
        Tensor3 Deficient(Tensor3 a) =>
            Tensor3.Create(a.Rows, 3, 3, (i, j, k) =>
                loss switch
                {
                    "a column is zero" => j == 1 ? 0 : a[i, j, k],
                    "columns are dependent" => j == 2 ? (0.3 * a[i, 0, k]) - (0.7 * a[i, 1, k]) : a[i, j, k],
                    _ => a[i, j, 0],
                }
            );

        Tensor3 x = Tensor3.Random(3, 1, 3, seed: 1);
        OnlineLeastSquares online = new(3, 1, 3, new OnlineOptions { Forgetting = forgetting });
        Tensor3 full = Tensor3.Random(200, 3, 3, seed: 2);
        online.Add(forgetting < 1 ? full : Deficient(full), (forgetting < 1 ? full : Deficient(full)) * x);
        for (int block = 0; block < 1000; block++)
        {
            Tensor3 a = Deficient(Tensor3.Random(200, 3, 3, seed: 10 + block));
            online.Add(a, (a * x) + (0.1 * Tensor3.Random(200, 1, 3, seed: 5000 + block)));
            Expect.AtMost(online.Solution.FrobeniusNorm(), 1.1 * x.FrobeniusNorm(), $"‖X‖ after block {block}");
        }

        Expect.Close(Oracle.LeastSquares(Deficient(full), Deficient(full) * x), online.Solution, 0.05);
    }

    [Fact]
    public void A_window_never_moves_X_away_from_a_solution_and_fits_the_latest_slices()
    {
        Tensor3 a = Tensor3.Random(150, 8, 3, seed: 1);
        Tensor3 x = Tensor3.Random(8, 2, 3, seed: 2);
        OnlineLeastSquares online = new(8, 2, 3, new OnlineOptions { Window = 3 });
        for (int i = 0; i < a.Rows; i++)
        {
            double before = online.Solution.RelativeError(x);
            online.Add(a.HorizontalSlice(i), a.HorizontalSlice(i) * x);
            Tensor3 latest = a[Math.Max(0, i - 2)..(i + 1), .., ..];
            Expect.Close(latest * x, latest * online.Solution);
            Expect.AtMost(online.Solution.RelativeError(x), before + 1e-14);
        }

        Expect.Close(x, online.Solution, 1e-4);
    }

    [Fact]
    public void A_window_follows_a_sparse_system_of_20000_columns()
    {
        const int Columns = 20_000;
        var random = new Random(1);
        var entries =
            from i in Enumerable.Range(0, 5 * Columns)
            from k in Enumerable.Range(0, 3)
            select (i, random.Next(Columns), k % 2, random.NextDouble() - 0.5);
        var a = new SparseTensor3(5 * Columns, Columns, 2, entries);
        Tensor3 x = Tensor3.Random(Columns, 1, 2, seed: 2);

        OnlineLeastSquares online = new(Columns, 1, 2, new OnlineOptions { Window = 2 });
        online.Add(a, a * x);
        Expect.AtMost(online.Solution.RelativeError(x), 0.25);
    }

    [Fact]
    public void Bad_slices_are_refused_by_cause_and_change_nothing()
    {
        Tensor3 a = Tensor3.Random(6, 3, 2, seed: 1);
        Tensor3 b = Tensor3.Random(6, 1, 2, seed: 2);
        OnlineLeastSquares online = For(a, b, new OnlineOptions { Forgetting = 0.5 });
        online.Add(a, b);
        Tensor3 before = online.Solution;
        Tensor3 Spoiled(Tensor3 good, double value) =>
            Tensor3.Create(6, good.Columns, 2, (i, j, k) => i == 5 ? value : good[i, j, k]);

        Expect.Refused<ArgumentException>(() => online.Add(Spoiled(a, double.NaN), b), "A[5, 0, 0] is NaN");
        Expect.Refused<ArgumentException>(() => online.Add(a, Spoiled(b, double.PositiveInfinity)), "B[5, 0, 0]");
        Expect.Refused<ArgumentException>(() => online.Add(Spoiled(a, 1e308), b), "A reaches 1E+308");
        Expect.Refused<ArgumentException>(() => online.Add(a[.., ..2, ..], b), "6×2×2", "must be 6×3×2");
        Expect.Refused<ArgumentException>(() => online.Add(a, b[..5, .., ..]), "5×1×2", "6×1×2");
        Expect.Refused<ArgumentException>(() => online.Add(a.Under(TubeTransform.Cosine), b), "cosine");
        Expect.Refused<NotSupportedException>(() => online.Add(new Hidden(a), b), "matrix-free");
        Expect.SameBits(before, online.Solution);
        Assert.Equal(6, online.Count);
    }

    [Fact]
    public void Bad_settings_and_an_X_that_overflows_are_refused_by_cause()
    {
        static OnlineLeastSquares With(OnlineOptions options) => new(3, 1, 2, options);
        Expect.Refused<ArgumentException>(() => With(new() { Forgetting = 0 }), "Forgetting");
        Expect.Refused<ArgumentException>(() => With(new() { Ridge = double.NaN }), "Ridge");
        Expect.Refused<ArgumentException>(() => With(new() { Window = 2, Forgetting = 0.9 }), "Window", "Forgetting");
        Expect.Refused<ArgumentException>(() => With(new() { Start = new Tensor3(2, 1, 2) }), "Start is 2×1×2", "3×1×2");
        Expect.Refused<InsufficientMemoryException>(() => _ = new OnlineLeastSquares(200_000, 1, 8), "Window");

        OnlineLeastSquares online = new(1, 1, 1);
        online.Add(Oracle.Tube(1e-200), Oracle.Tube(1e200));
        Expect.Refused<OverflowException>(() => _ = online.Solution, "too large");
    }

    [Seeded(MaxTest = 40)]
    public void As_a_solver_it_gives_what_the_direct_solve_does(DoNotSize<int> seed)
    {
        (Tensor3 a, Tensor3 b) = AwkwardSystem(seed.Item);
        Tensor3 start = Tensor3.Random(a.Columns, b.Columns, a.Depth, seed: 5);
        Tensor3 matrix = Tensor3.Create(a.Rows, a.Columns, a.Depth, (i, j, k) => k == 0 ? a[i, j, 0] : 0);
        ITensorOperator[] forms = [a, SparseTensor3.FromDense(a), 1e-300 * a, matrix];
        SolveOptions[] settings = [new(), new() { Ridge = 0.2, Start = start }, new() { Noise = 0.5 }];
        var cases = from form in forms from options in settings select (form, options);
        foreach ((ITensorOperator form, SolveOptions options) in cases)
        {
            SolveResult expected = new DirectSolver().Solve(form, b, options);
            SolveResult result = new OnlineSolver().Solve(form, b, options);
            Assert.Equal((true, "online", expected.Ridge), (result.Converged, result.Method, result.Ridge));
            Expect.Close(expected.Solution, result.Solution, 1e-8, scale: 1e-6);
        }

        Tensor3 nearest = start + Oracle.LeastSquares(a, b - (a * start));
        Expect.Close(nearest, new OnlineSolver().Solve(a, b, new SolveOptions { Start = start }).Solution, 1e-8);
    }

    [Fact]
    public void As_a_solver_it_refuses_what_it_cannot_do_and_can_be_cancelled()
    {
        Tensor3 a = Tensor3.Random(6, 3, 2, seed: 1);
        Tensor3 b = Tensor3.Random(6, 1, 2, seed: 2);
        var solver = new OnlineSolver();
        Expect.Refused<NotSupportedException>(() => solver.Solve(a, b, new() { Bounds = Bounds.NonNegative }), "bounds");
        Expect.Refused<NotSupportedException>(() => solver.Solve(new Hidden(a), b), "matrix-free");
        Assert.Throws<OperationCanceledException>(() => solver.Solve(a, b, new() { CancellationToken = new(canceled: true) }));
    }

    [Fact]
    public void As_a_solver_it_fits_the_filters_that_the_default_does()
    {
        var recording = new FirRecording(400, seed: 1, noise: 0.1);
        var transforms = new Microsoft.ML.MLContext().Transforms;
        Tensor3 Windowed(Solver? solver) =>
            transforms.MultichannelFilter(["out"], ["x0"], ["y0"], window: 8, solver).Fit(recording.Frame).Coefficients;

        Expect.Close(Windowed(null), Windowed(new OnlineSolver()), 1e-9);
        Expect.Close(recording.Fit().Coefficients, recording.Fit(new() { Solver = new OnlineSolver() }).Coefficients, 1e-9);
    }

    private static OnlineLeastSquares For(Tensor3 a, Tensor3 b, OnlineOptions? options = null) =>
        new(a.Columns, b.Columns, a.Depth, options);

    private static Tensor3 Faded(Tensor3 rows, double forgetting) =>
        Tensor3.Create(rows.Rows, rows.Columns, rows.Depth, (i, j, k) =>
            rows[i, j, k] * Math.Pow(forgetting, (rows.Rows - 1 - i) / 2.0)
        );

    // Of any rank, and at times with a zero row, a zero column, or constant tubes, whose other Fourier slices are zero.
    private static (Tensor3 A, Tensor3 B) AwkwardSystem(int seed)
    {
        var random = new Random(seed);
        int rows = random.Next(1, 15);
        int columns = random.Next(1, 8);
        int depth = random.Next(1, 7);
        int rank = random.Next(1, columns + 3);
        int zeroRow = random.Next(2 * rows);
        int zeroColumn = random.Next(3 * columns);
        bool hasConstantTubes = random.Next(4) == 0;

        Tensor3 product = Tensor3.Random(rows, rank, depth, random.Next()) * Tensor3.Random(rank, columns, depth, random.Next());
        Tensor3 a = Tensor3.Create(rows, columns, depth, (i, j, k) =>
            i == zeroRow || j == zeroColumn ? 0 : product[i, j, hasConstantTubes ? 0 : k]
        );
        return (a, Tensor3.Random(rows, random.Next(1, 4), depth, random.Next()));
    }
}
