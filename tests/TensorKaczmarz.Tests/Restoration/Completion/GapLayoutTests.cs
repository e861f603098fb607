using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Tests.Restoration.Completion;

public sealed class GapLayoutTests
{
    private static readonly int[] Lengths = [40, 50, 12];

    [Fact]
    public void Tiles_hold_every_entry_once()
    {
        IndexBox[] tiles = IndexBox.Tiles(Lengths, IndexBox.SidesWithin(Lengths, 3000));
        Assert.All(tiles, tile => Assert.InRange(tile.Volume, 1000, 3000));
        Assert.Equal(Enumerable.Range(0, 24_000), tiles.SelectMany(tile => tile.Places(IndexBox.StridesOf(Lengths))).Order());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void The_transposed_gradient_is_its_adjoint(int axis)
    {
        GapGrid grid = Gaps(_ => false);
        double[] x = Tensor3.Random(40, 50, 12, seed: 1).Values;
        double[] y = Tensor3.Random(40, 50, 12, seed: 2).Values;
        var gradient = new double[x.Length];
        var back = new double[x.Length];
        AxisDifferences.Take(grid, axis, x, gradient);
        AxisDifferences.AddTransposed(grid, axis, y.ToArray(), 1, back);
        Assert.Equal(x[grid.Strides[axis]] - x[0], gradient[0]);
        Expect.Close(gradient.Zip(y, (a, b) => a * b).Sum(), x.Zip(back, (a, b) => a * b).Sum());
    }

    [Fact]
    public void Scattered_gaps_are_imitated_singly_and_lost_lines_by_lines()
    {
        var random = new Random(1);
        GapGrid scattered = Gaps(_ => random.NextDouble() < 0.3);
        GapGrid lines = Gaps(index => (index[0] + (3 * index[1])) % 7 == 0);
        double HoleShare(GapGrid grid)
        {
            int[] hidden = GapBoxes.Like(grid).Hide(grid, 600);
            Assert.InRange(hidden.Length, 600, 700);
            Assert.DoesNotContain(hidden, place => grid.IsGap[place]);
            bool[] inHole = Holes.Of(grid.Hiding(hidden));
            return hidden.Average(place => inHole[place] ? 1.0 : 0);
        }

        Expect.AtMost(HoleShare(scattered), 0.05);
        Assert.Equal(1, HoleShare(lines));
    }

    private static GapGrid Gaps(Func<int[], bool> isGap) =>
        new(Lengths, [.. Enumerable.Range(0, 24_000).Select(place => isGap(IndexBox.IndexOf(place, Lengths)))]);
}
