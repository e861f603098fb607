using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz.Tests.Solvers;

/// <summary>The shrinkage, the refits and the rounds beneath the solves for few tubes and low rank.</summary>
public sealed class StructuredPartTests
{
    [Theory]
    [InlineData(12, 10, 4, true)]
    [InlineData(12, 10, 3, false)]
    [InlineData(11, 10, 9, false)]
    public void The_noise_is_measured_where_enough_values_are_spare(int rows, int columns, int depth, bool measured)
    {
        var known = new RandomSystem(rows, columns, depth);
        double deviation = (known.B - (known.A * known.Solution)).FrobeniusNorm() / Math.Sqrt((rows - columns) * depth);
        double[]? noise = Structured(known.A, known.B).Noise;
        Assert.Equal(measured, noise is not null);
        Assert.All(noise ?? [], level => Expect.Close(deviation, level));
    }

    [Fact]
    public void Each_side_shrinks_its_tubes_by_a_share_of_its_largest()
    {
        var tubes = new FewTubes(Structured(Tensor3.Identity(2, 2), Tensor3.Random(2, 2, 2, 1)));
        Tensor3 firstStep = Tensor3.FromArray([3, 4, 0, 1, 1, 0, 0, 2], 2, 2, 2);
        Tensor3 dual = Tensor3.FromArray([24, 32, 0, 3, 6, 7, 0, -5], 2, 2, 2);
        Expect.Close(Tensor3.FromArray([18, 24, 0, 0, 0, 0, 0, -1], 2, 2, 2), tubes.Shrinkage(firstStep, times: 2)(dual));
    }

    [Fact]
    public void Singular_values_shrink_by_a_share_of_the_largest()
    {
        var rank = new LowTubalRank(Structured(Tensor3.Identity(2, 1), Tensor3.Random(2, 2, 1, 1)));
        Func<Tensor3, Tensor3> shrink = rank.Shrinkage(Oracle.Matrix(2, 1, 0, 0, 3), times: 2);
        Expect.Close(Oracle.Matrix(2, 4, 0, 0, 0), shrink(Oracle.Matrix(2, 10, 0, 0, 5)));
    }

    [Theory]
    [InlineData(0.85, 1)]
    [InlineData(1.15, 2)]
    public void A_tube_is_kept_if_it_gains_more_than_noise_would_for_any_of_them(double share, int kept)
    {
        // Laurent and Massart's bound, for 50 tubes of 3 values and a variance of 4.
        double cost = 4 * (3 + (2 * Math.Sqrt(3 * Math.Log(50))) + (2 * Math.Log(50)));
        var b = new Tensor3(50, 1, 3) { [7, 0, 1] = 100, [20, 0, 2] = Math.Sqrt(share * share * cost) };
        var tubes = new FewTubes(Structured(Tensor3.Identity(50, 3), b, noise: 2));
        Assert.True(tubes.TryImprove(b));
        Assert.Equal($"has {kept} non-zero tubes of 50", tubes.Description);
        Assert.Equal((b - tubes.Best).FrobeniusNorm(), tubes.Residuals[0], 1e-9);
        Assert.False(tubes.TryImprove(0 * b));
    }

    [Theory]
    [InlineData(0.98, false)]
    [InlineData(1.02, true)]
    public void A_further_tube_must_pay_its_cost_in_the_score(double share, bool improves)
    {
        // Tube 1 alone is significant. It replaces tubes 0 and 2 together only if it explains all but one cost of what they do.
        double cost = 1 + (2 * Math.Sqrt(Math.Log(40))) + (2 * Math.Log(40));
        double large = Math.Sqrt((2 * 400) - (cost / share));
        var b = new Tensor3(40, 1, 1) { [0, 0, 0] = 20, [1, 0, 0] = large, [2, 0, 0] = 20 };
        var fit = new SupportFit(Structured(Tensor3.Identity(40, 1), b, noise: 1), side: 0);
        double[] Proposal(params int[] support) => [.. Enumerable.Range(0, 40).Select(j => support.Contains(j) ? 1.0 : 0)];
        Assert.True(fit.TryImprove(Proposal(0, 2)));
        Assert.Equal(improves, fit.TryImprove(Proposal(1)));
    }

    [Fact]
    public void With_unknown_noise_a_fit_takes_half_of_the_slices_that_are_left()
    {
        Tensor3 b = Tensor3.Create(8, 1, 2, (i, _, _) => Math.Pow(30, -i));
        var fit = new SupportFit(Structured(Tensor3.Identity(8, 2), b), side: 0);
        double[] norms = [.. Enumerable.Range(0, 8).Select(i => b[i, 0, 0])];
        Assert.True(fit.TryImprove(norms));
        Assert.Equal([0, 1, 2, 3], fit.Support);
        Assert.True(fit.TryImprove(norms));
        Assert.Equal([0, 1, 2, 3, 4, 5], fit.Support);
    }

    [Theory]
    [InlineData(0.98, 1)]
    [InlineData(1.02, 2)]
    public void A_singular_value_is_kept_above_Gavish_and_Donohos_threshold(double share, int kept)
    {
        // Each Fourier slice of B is its first frontal slice, and holds noise of deviation 0.5·√4.
        double threshold = 1.155 * (Math.Sqrt(9) + Math.Sqrt(4));
        var b = new Tensor3(9, 4, 4) { [0, 0, 0] = 50, [1, 1, 0] = share * threshold };
        var rank = new LowTubalRank(Structured(Tensor3.Identity(9, 4), b, noise: 0.5));
        Assert.True(rank.TryImprove(b));
        Assert.Equal($"has tubal rank {kept} of 4", rank.Description);
        Assert.Equal(kept == 1 ? share * threshold : 0, rank.Residuals[1], 1e-9);
        Assert.False(rank.TryImprove(b));
    }

    [Theory]
    [InlineData(0.98, 1)]
    [InlineData(1.02, 2)]
    public void Unknown_noise_is_measured_beyond_half_of_the_rank(double share, int kept)
    {
        // Beyond rank 2 lie two singular values of 1, in a block of 7 × 2.
        double threshold = 1.155 * Math.Sqrt(2.0 / 14) * (Math.Sqrt(9) + Math.Sqrt(4));
        var b = new Tensor3(9, 4, 3) { [0, 0, 0] = 50, [1, 1, 0] = share * threshold, [2, 2, 0] = 1, [3, 3, 0] = 1 };
        var rank = new LowTubalRank(Structured(Tensor3.Identity(9, 3), b));
        rank.TryImprove(b);
        Assert.Equal($"has tubal rank {kept} of 4", rank.Description);
    }

    [Fact]
    public void A_round_adds_its_steps_with_momentum_and_refits_at_each_doubling()
    {
        // Nothing survives the shrinkage, so every step is B itself.
        var script = new Script(share: 0.5);
        script.Run();
        Assert.Equal([8, 16, 32, 64, 128, 256, 512], script.Refits);
        Expect.Close(Oracle.Tube(1, 2.25, 3.75, 5.5), Oracle.Tube([.. script.Duals.Take(4)]));
    }

    [Theory]
    [InlineData(0.05, 0.05, 8)]
    [InlineData(0.05, 0.2, 512)]
    [InlineData(0.2, 0.05, 512)]
    [InlineData(0.2, 5e-4, 8)]
    public void A_round_ends_once_its_steps_are_spent_and_sooner_if_B_is_explained(double share, double laterSteps, int length)
    {
        var script = new Script(share) { Correction = 1 - laterSteps };
        script.Run();
        Assert.Equal(length, script.Refits[^1]);
    }

    [Theory]
    [InlineData(0, null, StopReason.ToleranceReached, "")]
    [InlineData(1e-13, 0.0, StopReason.ToleranceReached, "")]
    [InlineData(0.3, null, StopReason.NoiseLevelReached, "")]
    [InlineData(0.35, null, StopReason.Ambiguous, "the noise is that large; if so, give it")]
    [InlineData(0.39, 0.2, StopReason.NoiseLevelReached, "")]
    [InlineData(0.41, 0.2, StopReason.Ambiguous, "the noise is larger than was given")]
    public void The_verdict_weighs_what_is_left_against_the_noise(double share, double? noise, StopReason verdict, string advice)
    {
        var script = new Script(share) { Correction = 1 };
        (StopReason? found, IReadOnlyList<string> notes) = script.Run(noise);
        Assert.Equal(verdict, found);
        Assert.Equal(FormattableString.Invariant($"X is scripted, and leaves {share:0.0e0} of B."), notes[0]);
        string doubt = $"No simple X explains B. Either X is not simple enough to tell from 3 slices, or {advice}.";
        Assert.Equal(advice == "" ? [] : [doubt], notes.Skip(1));
    }

    [Theory]
    [InlineData(3, 0.049, null, false)]
    [InlineData(3, 0.051, null, true)]
    [InlineData(2, 1e-9, null, true)]
    [InlineData(2, 0, null, false)]
    [InlineData(2, 0.0124, 0.001, false)]
    [InlineData(2, 0.0126, 0.001, true)]
    public void More_tubes_may_hide_in_a_residual_that_is_large_or_of_short_tubes(int depth, double left, double? noise, bool may)
    {
        // The first side is fitted exactly. Noise of 0.001 in the 100 values of the second has a norm of 0.01.
        var found = new Tensor3(50, 2, depth) { [3, 0, 0] = 1, [7, 1, 0] = 1 };
        Tensor3 b = found + new Tensor3(50, 2, depth) { [20, 1, 1] = left };
        var tubes = new FewTubes(Structured(Tensor3.Identity(50, depth), b, noise));
        Assert.True(tubes.TryImprove(found));
        Assert.Equal(may, tubes.MayHideMore);
    }

    [Fact]
    public void A_tube_that_has_been_found_is_not_shrunk()
    {
        var b = new Tensor3(9, 1, 1) { [2, 0, 0] = 1 };
        var tubes = new FewTubes(Structured(Tensor3.Identity(9, 1), b, noise: 0.01));
        tubes.TryImprove(b);
        var dual = new Tensor3(9, 1, 1) { [2, 0, 0] = 1, [4, 0, 0] = 5 };
        Expect.Close(new Tensor3(9, 1, 1) { [2, 0, 0] = 1, [4, 0, 0] = 3 }, tubes.Shrinkage(b, times: 2)(dual));
    }

    [Theory]
    [InlineData(false, 0.05, new[] { 2.0 }, 8)]
    [InlineData(true, 0.05, new[] { 2.0, 12 }, 8 + 512)]
    [InlineData(true, 5e-4, new[] { 2.0, 12 }, 8 + 8)]
    public void If_more_may_hide_one_careful_and_patient_round_follows(bool mayHide, double steps, double[] weights, int length)
    {
        var script = new Script(share: 0.05) { Correction = 1 - steps, MayHideMore = mayHide };
        script.Run();
        Assert.Equal(weights, script.Weights);
        Assert.Equal(length, script.Duals.Count);
    }

    [Fact]
    public void A_careful_round_that_finds_more_is_followed_by_a_quick_one()
    {
        var script = new Script(share: 0.05) { Correction = 1, MayHideMore = true, ImprovingRefit = 2 };
        script.Run();
        Assert.Equal([2, 12, 2, 12], script.Weights);
    }

    [Theory]
    [InlineData(1e-9, 4, 4)]
    [InlineData(null, 2, 3)]
    public void Only_known_noise_lets_the_rank_rise_to_the_full_at_once(double? noise, int first, int second)
    {
        Tensor3 b = Tensor3.Create(9, 4, 1, (i, j, _) => i == j ? Math.Pow(100, -i) : 0);
        var rank = new LowTubalRank(Structured(Tensor3.Identity(9, 1), b, noise));
        rank.TryImprove(b);
        Assert.Equal(first, rank.Best.TubalRank());
        rank.TryImprove(b);
        Assert.Equal(second, rank.Best.TubalRank());
    }

    private static StructuredSystem Structured(Tensor3 a, Tensor3 b, double? noise = null) =>
        new(new Problem(a, b, new SolveOptions { Noise = noise }));

    /// <summary>On I∗X = B with a B of ones, a structure whose best X always leaves this share of B.</summary>
    private sealed class Script(double share) : IStructure
    {
        private static readonly Tensor3 Ones = Tensor3.Create(3, 1, 2, (_, _, _) => 1);

        /// <summary>What every entry shrinks to.</summary>
        public double Correction { get; init; }

        public bool MayHideMore { get; init; }

        /// <summary>The one refit, counted from 1, that claims a better fit.</summary>
        public int? ImprovingRefit { get; init; }

        public List<double> Weights { get; } = [];

        public List<double> Duals { get; } = [];

        public List<int> Refits { get; } = [];

        public Tensor3 Best => 0 * Ones;

        public IReadOnlyList<double> Residuals => [share * Ones.FrobeniusNorm()];

        public string Description => "is scripted";

        public Func<Tensor3, Tensor3> Shrinkage(Tensor3 firstStep, double times)
        {
            Weights.Add(times);
            return dual =>
            {
                Duals.Add(dual[0, 0, 0]);
                return Correction * Ones;
            };
        }

        public bool TryImprove(Tensor3 correction)
        {
            Refits.Add(Duals.Count);
            return Refits.Count == ImprovingRefit;
        }

        public (StopReason? Verdict, IReadOnlyList<string> Notes) Run(double? noise = null)
        {
            using var arena = new Arena();
            var problem = new Problem(Tensor3.Identity(3, 2), Ones, new SolveOptions { Noise = noise });
            (WorkingOperator a, Spectrum b) = problem.Builder.ForIterating("script", arena);
            var search = new BregmanSearch(a, b, b.Copy(b.Layout, arena), new StructuredSystem(problem), this);
            while (search.Verdict is null)
            {
                Assert.Empty(search.Notes);
                search.Step(stalls: 0);
            }

            return (search.Verdict, search.Notes);
        }
    }
}
