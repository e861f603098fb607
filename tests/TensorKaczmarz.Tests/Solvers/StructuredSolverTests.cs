using FsCheck;

namespace TensorKaczmarz.Tests.Solvers;

public sealed class StructuredSolverTests
{
    private static readonly SparseSolver Sparse = new();
    private static readonly LowRankSolver LowRank = new();

    [Theory]
    [InlineData(0)]
    [InlineData(0.01)]
    [InlineData(0.1)]
    public void Twelve_tubes_of_240_are_found_from_60_slices(double noise)
    {
        Tensor3 a = Tensor3.Random(60, 240, 8, 1);
        Tensor3 x = FewTubes(240, 1, 8, 12, seed: 2);
        Tensor3 b = Noisy(a * x, noise);
        int[] support = Support(x);

        Assert.All<ITensorOperator>([a, SparseTensor3.FromDense(a)], form =>
        {
            SolveResult result = Sparse.Solve(form, b, Methods.StaySparse);
            Assert.Equal(noise == 0 ? StopReason.ToleranceReached : StopReason.NoiseLevelReached, result.StopReason);
            Assert.Equal(support, Support(result.Solution));
            Expect.Close(Oracle.LeastSquares(a.SelectColumns(support), b), result.Solution.SelectRows(support), 1e-8);
            Assert.StartsWith("X has 12 non-zero tubes of 240", result.Notes[0], StringComparison.Ordinal);
        });
    }

    [Seeded(MaxTest = 40)]
    public void Each_right_hand_side_has_its_own_tubes_in_any_units(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        int depth = random.Next(1, 7);
        int columns = random.Next(20, 120);
        Tensor3 a = Tensor3.Random(random.Next(40, 60), columns, depth, random.Next());
        Tensor3 x = FewTubes(columns, random.Next(1, 4), depth, random.Next(1, 6), random.Next());
        double[] units = [.. Enumerable.Range(0, columns).Select(_ => Math.Pow(10, random.Next(-20, 20)))];
        Tensor3 inUnits = Tensor3.Create(a.Rows, columns, depth, (i, j, k) => a[i, j, k] * units[j]);
        Tensor3 b = a * x;

        Tensor3 scaledB = Tensor3.Create(b.Rows, b.Columns, depth, (i, j, k) => b[i, j, k] * Math.Pow(1e-9, j));
        Tensor3 found = Sparse.Solve(inUnits, scaledB).Solution;

        Tensor3 restored = Tensor3.Create(columns, x.Columns, depth, (i, j, k) => found[i, j, k] * units[i] * Math.Pow(1e9, j));
        Expect.Close(x, restored, 1e-8);
    }

    [Fact]
    public void Tubes_a_million_times_smaller_than_others_are_found()
    {
        Tensor3 a = Tensor3.Random(40, 150, 4, 1);
        Tensor3 x = Tensor3.Create(150, 1, 4, (i, _, k) => i % 20 == 3 ? (k + 1) * Math.Pow(10, -(i / 20)) : 0);
        Assert.Equal(Support(x), Support(Sparse.Solve(a, a * x).Solution));
    }

    // These lie at the edge of what can be recovered: basis pursuit, as a linear program, finds 16 of the 20.
    [Fact]
    public void Many_equal_entries_beside_a_large_one_are_seldom_taken_for_noise()
    {
        Tensor3 x = Tensor3.Create(200, 1, 1, (i, _, _) => i < 15 ? 1 : 0);
        x[0, 0, 0] = 20;
        int found = Enumerable
            .Range(0, 20)
            .Select(seed => Tensor3.Random(60, 200, 1, seed))
            .Count(a => Sparse.Solve(a, a * x).Solution.RelativeError(x) < 1e-9);
        Assert.InRange(found, 14, 20);
    }

    [Fact]
    public void Neighbouring_columns_may_resemble_one_another()
    {
        Tensor3 a = Tensor3.Random(60, 200, 4, 1);
        for (int at = 4; at < a.Values.Length; at++)
        {
            a.Values[at] = (0.9 * a.Values[at - 4]) + (0.44 * a.Values[at]);
        }

        Tensor3 x = FewTubes(200, 1, 4, 8, seed: 2);
        Assert.Equal(Support(x), Support(Sparse.Solve(a, Noisy(a * x, 0.01)).Solution));
    }

    [Fact]
    public void A_matrix_or_another_transform_keeps_the_tubes_whole()
    {
        Tensor3 dense = Tensor3.Random(30, 90, 5, 1);
        Tensor3 matrix = Tensor3.Create(30, 90, 5, (i, j, k) => k == 0 ? dense[i, j, 0] : 0);
        Tensor3 x = FewTubes(90, 2, 5, 6, seed: 2);
        (Tensor3 cosineA, Tensor3 cosineX) = (dense.Under(TubeTransform.Cosine), x.Under(TubeTransform.Cosine));

        Expect.Close(x, Sparse.Solve(matrix, matrix * x).Solution, 1e-10);
        Expect.Close(cosineX, Sparse.Solve(cosineA, cosineA * cosineX).Solution, 1e-10);
    }

    [Fact]
    public void A_large_sparse_A_is_never_made_dense()
    {
        var random = new Random(1);
        var entries = Enumerable
            .Range(0, 40_000)
            .Select(at => (random.Next(1500), at / 8, random.Next(2), random.NextDouble() - 0.5));
        var a = new SparseTensor3(1500, 5000, 2, entries);
        Tensor3 x = FewTubes(5000, 1, 2, 100, seed: 2);
        Expect.Close(x, Sparse.Solve(a, a * x).Solution, 1e-8);
    }

    [Fact]
    public void A_full_X_gets_least_squares_from_a_tall_A_and_a_warning_from_a_wide_one()
    {
        Tensor3 tall = Tensor3.Random(60, 20, 4, 1);
        Tensor3 b = Noisy(tall * Tensor3.Random(20, 1, 4, 2), 1e-3);
        Tensor3 wide = tall.Transpose();

        SolveResult doubtful = Sparse.Solve(wide, wide * Tensor3.Random(60, 1, 4, 3));

        Expect.Close(tall.Solve(b).Solution, Sparse.Solve(tall, b).Solution, 1e-9);
        Assert.Equal((false, StopReason.Ambiguous), (doubtful.Converged, doubtful.StopReason));
        Assert.StartsWith("No simple X", doubtful.Notes[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void The_noise_that_is_given_decides_which_tubes_count()
    {
        Tensor3 a = Tensor3.Random(40, 100, 4, 1);
        Tensor3 x = Tensor3.Create(100, 1, 4, (i, _, _) => i is 10 or 50 ? Math.Pow(10, -i / 10.0) : 0);
        SolveResult With(double noise, double level) => Sparse.Solve(a, Noisy(a * x, level), new SolveOptions { Noise = noise });

        Assert.Equal([10, 50], Support(With(1e-9, 0).Solution));
        Assert.Equal([10], Support(With(0.01, 0).Solution));
        Assert.Equal(StopReason.Ambiguous, With(1e-6, 0.01).StopReason);
    }

    [Theory]
    [InlineData(120, null)]
    [InlineData(120, 1.0)]
    [InlineData(40, null)]
    public void A_low_tubal_rank_is_found_and_sheds_most_of_the_noise(int rows, double? noise)
    {
        Tensor3 a = Tensor3.Random(rows, 40, 5, 1).Qr().Q;
        Tensor3 x = Tensor3.Random(40, 3, 5, 2) * Tensor3.Random(3, 30, 5, 3);
        Tensor3 b = (a * x) + Tensor3.Random(rows, 30, 5, 4);

        Assert.All<ITensorOperator>([a, SparseTensor3.FromDense(a)], form =>
        {
            SolveResult result = LowRank.Solve(form, b, Methods.StaySparse with { Noise = noise });
            Assert.True(result.Converged, result.ToString());
            Assert.Equal(3, result.Solution.TubalRank());
            Expect.AtMost(result.Solution.RelativeError(x), 0.5 * a.Solve(b).Solution.RelativeError(x));
        });
    }

    [Seeded(MaxTest = 30)]
    public void Without_noise_the_low_rank_X_is_the_smallest_solution(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        int depth = random.Next(1, 6);
        int rank = random.Next(1, 4);
        Tensor3 a = Tensor3.Random(random.Next(10, 30), random.Next(10, 30), depth, random.Next());
        Tensor3 b = a * Tensor3.Random(a.Columns, rank, depth, random.Next()) * Tensor3.Random(rank, 12, depth, random.Next());

        SolveResult result = LowRank.Solve(a, 1e-150 * b);

        Assert.True(result.Converged, result.ToString());
        Expect.Close(Oracle.LeastSquares(a, b), 1e150 * result.Solution, 1e-7);
    }

    [Fact]
    public void The_tubal_rank_in_the_note_is_that_of_the_richest_Fourier_slice()
    {
        // Constant tubes leave every Fourier slice but the first at zero.
        Tensor3 matrix = Tensor3.Random(10, 2, 1, 1) * Tensor3.Random(2, 8, 1, 2);
        Tensor3 a = Tensor3.Random(30, 10, 4, 3);
        SolveResult result = LowRank.Solve(a, a * Tensor3.Create(10, 8, 4, (i, j, _) => matrix[i, j, 0]));
        Assert.StartsWith("X has tubal rank 2 of 8", result.Notes[0], StringComparison.Ordinal);
    }

    [Fact]
    public void Nothing_to_explain_gives_zero_and_other_priors_are_refused()
    {
        Tensor3 a = Tensor3.Random(9, 4, 3, 1);
        Tensor3 b = Tensor3.Random(9, 2, 3, 2);
        SolveOptions[] refused =
            [new() { Ridge = 1 }, new() { Bounds = Bounds.NonNegative }, new() { Start = new Tensor3(4, 2, 3) }];

        Assert.All<Solver>([Sparse, LowRank], solver =>
        {
            Assert.Equal(0, solver.Solve(a, 0 * b).Solution.FrobeniusNorm());
            Assert.Equal(0, solver.Solve(0 * a, b).Solution.FrobeniusNorm());
            Assert.All(refused, options => Assert.Throws<NotSupportedException>(() => solver.Solve(a, b, options)));
            Assert.Throws<NotSupportedException>(() => solver.Solve(new Hidden(a), b));
        });
    }

    internal static Tensor3 FewTubes(int rows, int sides, int depth, int count, int seed)
    {
        var random = new Random(seed);
        int[] Draw() => [.. Enumerable.Range(0, rows).OrderBy(_ => random.Next()).Take(count)];
        int[][] supports = [.. Enumerable.Range(0, sides).Select(_ => Draw())];
        Tensor3 values = Tensor3.Random(rows, sides, depth, seed);
        return Tensor3.Create(rows, sides, depth, (i, j, k) => supports[j].Contains(i) ? values[i, j, k] : 0);
    }

    private static int[] Support(Tensor3 x) =>
        [.. Enumerable.Range(0, x.Rows).Where(i => x.HorizontalSlice(i).FrobeniusNorm() > 0)];

    private static Tensor3 Noisy(Tensor3 clean, double level)
    {
        Tensor3 noise = Tensor3.Random(clean.Rows, clean.Columns, clean.Depth, 99);
        return clean + (level * clean.FrobeniusNorm() / noise.FrobeniusNorm() * noise);
    }
}
