using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Tests.Restoration.Completion;

public sealed class FillStepTests
{
    [Fact]
    public void The_first_guess_bridges_a_wide_hole_in_a_ramp()
    {
        double[] truth = NoisyScenes.Create("yx", [120, 120], at => (at('y') + (2.0 * at('x'))) / 100).ToArray();
        bool InHole(int place) => place / 120 is >= 20 and < 100 && place % 120 is >= 20 and < 100;
        double[] guess = [.. truth.Select((value, place) => InHole(place) ? double.NaN : value)];
        var grid = GapGrid.Of(guess, [120, 120]);
        FirstGuess.Fill(guess, grid, AxisTraits.Of(guess, grid, "yx"));
        Expect.AtMost(LowRankArrays.Rms(guess, truth), 0.01);
    }

    // A t-product of thin factors has low rank in its Fourier slices, but not in its cosine ones.
    [Fact]
    public void A_tubal_step_gains_most_under_the_transform_that_suits_the_data()
    {
        double[] truth = LowRankArrays.Of([9, 24, 20], rank: 1, tubeAxis: 0, cosine: false, seed: 1);
        double After(TubalBasis basis) =>
            Steps(truth, [9, 24, 20], 0.5, 6, _ => new TubalFill(1, 2) { Basis = basis, OfGradients = false, Softness = 0.1 });

        Expect.AtMost(After(TubalBasis.Fourier), 0.5 * After(TubalBasis.Cosine));
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.7)]
    public void Patches_continue_a_texture_that_interpolation_blurs(double share)
    {
        double[] truth = NoisyScenes.Create("yx", [60, 70], at => Math.Sin((1.1 * at('y')) + (0.8 * at('x')))).ToArray();
        double interpolated = Steps(truth, [60, 70], share, 0, _ => null!);
        Expect.AtMost(Steps(truth, [60, 70], share, 4, seed => new PatchFill([6, 6], 1e-3) { Seed = seed }), 0.2 * interpolated);
    }

    [Fact]
    public void An_array_of_several_blocks_is_filled_in_each_without_a_seam()
    {
        int[] lengths = [1500, 1400];
        double Wave(int place) => Math.Sin(place / 1400 / 9.0) * Math.Cos(place % 1400 / 7.0);
        double[] truth = [.. Enumerable.Range(0, 1500 * 1400).Select(Wave)];
        var random = new Random(1);
        double[] values = [.. truth.Select(value => random.NextDouble() < 0.1 ? double.NaN : value)];
        var grid = GapGrid.Of(values, lengths);
        var recipe = new FillRecipe();
        recipe.Add(new SmoothFill([1, 1], OfCurvature: true, Iterations: 8), StepWeights.Whole);
        recipe.Follow(values, grid, AxisTraits.Of(values, grid, "yx"), _ => { });

        IEnumerable<int> inner = new IndexBox([5, 5], [1490, 1390]).Places(grid.Strides);
        Expect.AtMost(inner.Max(place => Math.Abs(values[place] - truth[place])), 0.004);
    }

    private static double Steps(double[] truth, int[] lengths, double share, int count, Func<int, IFillStep> step)
    {
        var random = new Random(1);
        double[] guess = [.. truth.Select(value => random.NextDouble() < share ? double.NaN : value)];
        var grid = GapGrid.Of(guess, lengths);
        FirstGuess.Fill(guess, grid, AxisTraits.Of(guess, grid, "yxz"[..lengths.Length]));
        for (int seed = 0; seed < count; seed++)
        {
            guess = step(seed).Improve(guess, grid);
        }

        Assert.All(Enumerable.Range(0, truth.Length).Where(i => !grid.IsGap[i]), i => Assert.Equal(truth[i], guess[i]));
        return LowRankArrays.Rms(guess, truth);
    }
}
