using FsCheck;
using FsCheck.Fluent;

namespace TensorKaczmarz.Tests.Verification;

public sealed class GeneratorTests
{
    [Seeded]
    public Property The_known_answers_are_those_of_bcirc(RandomSystem s) =>
        s.Holds(() =>
        {
            Expect.Close(Oracle.LeastSquares(s.A, s.B), s.Solution);
            Expect.Close(Oracle.LeastSquares(s.A, Tensor3.Identity(s.Rows, s.Depth)), s.PseudoInverse);
        });

    [Theory]
    [InlineData(1, false, 4)]
    [InlineData(6, false, 16)]
    [InlineData(7, true, 2)]
    public void A_has_the_singular_values_that_were_asked_for(int depth, bool clustered, int distinct)
    {
        var system = new RandomSystem(7, 5, depth) { Rank = 4, Condition = 1e4, Clustered = clustered, ScaleOfA = 8 };
        double[] values = Oracle.PositiveSingularValues(system.A);
        Assert.Equal(4 * depth, values.Length);
        Expect.Close(8, values[0]);
        Expect.Close(8e-4, values[^1], 1e-10);
        Assert.Equal(distinct, values.DistinctBy(value => Math.Round(Math.Log(value), 4)).Count());
    }

    [Fact]
    public void Each_kind_of_zero_is_where_it_is_promised()
    {
        var plain = new RandomSystem(4, 3, 2);
        Tensor3 withZeroSlices = (plain with { ZeroSlices = true }).A;
        Assert.Equal(0, withZeroSlices.HorizontalSlice(1).FrobeniusNorm() + withZeroSlices.LateralSlice(1).FrobeniusNorm());
        Assert.Equal(3, Oracle.PositiveSingularValues((plain with { ZeroFourierSlice = true }).A).Length);
        Assert.Equal(0, (plain with { FirstSliceOnly = true }).A[.., .., 1..].FrobeniusNorm());
        Assert.Equal(0, (plain with { Rank = 0 }).A.FrobeniusNorm());
        Assert.Equal(0, (plain with { RightHandSide = RightHandSide.Zero }).B.FrobeniusNorm());
    }

    [Fact]
    public void B_leaves_the_range_only_if_it_is_inconsistent()
    {
        var inconsistent = new RandomSystem(6, 2, 3) { ScaleOfA = 1e-160, ScaleOfB = 1e-100 };
        RandomSystem consistent = inconsistent with { RightHandSide = RightHandSide.Consistent };
        Expect.Close(consistent.B, consistent.A * consistent.Solution);
        Assert.InRange((inconsistent.A * inconsistent.Solution).RelativeError(inconsistent.B), 0.3, 1);
    }

    [Fact]
    public void A_recipe_is_a_value_whose_tensors_cannot_be_spoiled()
    {
        var system = new RandomSystem(3, 2, 2);
        system.A.AsSpan().Clear();
        Assert.Equal(new RandomSystem(3, 2, 2), system);
        Expect.SameBits(new RandomSystem(3, 2, 2).A, system.A);
        Assert.NotEqual(system.A.Values, (system with { Seed = 1 }).A.Values);
    }

    [Fact]
    public void The_generator_draws_every_kind()
    {
        RandomSystem[] drawn = Generators.Systems(1e6, extremes: true).Generator.Sample(400, new Rnd(1), 1);
        Predicate<RandomSystem>[] kinds =
        [
            s => s.Rows > s.Columns,
            s => s.Rows < s.Columns,
            s => s.Rows == s.Columns,
            s => s.Rank == 0,
            s => s.Rank > 0 && s.Rank < Math.Min(s.Rows, s.Columns),
            s => s.Condition == 1e6,
            s => s.ZeroSlices,
            s => s.ZeroFourierSlice,
            s => s.ScaleOfA < 1e-150,
            s => s.ScaleOfA > 1e150,
        ];
        Assert.All(kinds, kind => Assert.Contains(drawn, kind));
        Assert.Equal(Enumerable.Range(1, 9), drawn.Select(s => s.Depth).Distinct().Order());
        Assert.Equal(3, drawn.DistinctBy(s => s.RightHandSide).Count());
    }

    [Fact]
    public void A_tensor_shrinks_to_the_smallest_that_fails()
    {
        Tensor3? last = null;
        Property neverDeep = Prop.ForAll(Generators.Tensors(), tensor =>
        {
            last = tensor.Depth >= 3 ? tensor : last;
            return tensor.Depth < 3;
        });
        Assert.ThrowsAny<Exception>(() => neverDeep.Check(Config.QuickThrowOnFailure.WithReplay(1, 3)));
        Assert.Equal("1×1×3", last!.Shape);
        Assert.All(last.Values, value => Assert.True(double.IsInteger(value)));
    }

    [Fact]
    public void A_bad_setting_is_refused_by_name()
    {
        var system = new RandomSystem(1, 1, 1);
        Expect.Refused<ArgumentException>(() => _ = new RandomSystem(1, 0, 1), "Columns");
        Expect.Refused<ArgumentException>(() => _ = system with { Rank = -1 }, "Rank");
        Expect.Refused<ArgumentException>(() => _ = system with { Condition = double.NaN }, "Condition");
        Expect.Refused<ArgumentException>(() => _ = system with { ScaleOfA = 0 }, "ScaleOfA");
        Expect.Refused<ArgumentException>(() => _ = new LawOptions { Accuracy = 0 }, "Accuracy");
        Expect.Refused<ArgumentException>(() => _ = new LawOptions { Systems = [] }, "Systems");
        Expect.Refused<ArgumentException>(() => _ = new KaczmarzClaims { Eta = 2 }, "Eta");
    }
}
