using FsCheck;
using FsCheck.Fluent;

namespace TensorKaczmarz.Verification;

/// <summary>FsCheck generators with their shrinkers, for properties of your own.</summary>
public static class Generators
{
    /// <summary>
    /// Systems of up to 12 × 9 × 9 with up to 3 right-hand sides, of every kind that a <see cref="RandomSystem"/> describes.
    /// </summary>
    /// <param name="maxCondition">The largest condition number.</param>
    /// <param name="extremes">Whether to include A = 0, and scales of 1e±160.</param>
    public static Arbitrary<RandomSystem> Systems(double maxCondition = Limits.IterativeCondition, bool extremes = false)
    {
        var limits = new Limits(Setting.Condition(maxCondition, nameof(maxCondition)), extremes);
        return Arb.From(Draw(limits), system => Shrinking.Of(system, maxCondition));
    }

    /// <summary>The A of such systems. A tensor shrinks by losing slices, and then to whole numbers.</summary>
    /// <inheritdoc cref="Systems" path="/param"/>
    public static Arbitrary<Tensor3> Tensors(double maxCondition = Limits.IterativeCondition, bool extremes = false) =>
        Arb.From(Systems(maxCondition, extremes).Generator.Select(system => system.A), Simpler);

    private static Gen<RandomSystem> Draw(Limits limits) =>
        from rows in Gen.Choose(1, 12)
        from columns in Gen.Choose(1, 9)
        from depth in Gen.Choose(1, 9)
        from sides in Gen.Choose(1, 3)
        from rank in Gen.Choose(limits.Extremes ? 0 : 1, Math.Min(rows, columns))
        from fullRank in OneIn(2)
        from difficulty in Gen.Choose(0, 8)
        from clustered in OneIn(8)
        from zeroSlices in OneIn(4)
        from zeroFourierSlice in OneIn(6)
        from firstSliceOnly in OneIn(10)
        from side in Gen.Frequency(
            (8, Gen.Constant(RightHandSide.Inconsistent)),
            (3, Gen.Constant(RightHandSide.Consistent)),
            (1, Gen.Constant(RightHandSide.Zero))
        )
        from scale in Gen.Frequency((3, Gen.Constant((A: 1.0, B: 1.0))), (1, Gen.Elements(limits.Scales)))
        from seed in Gen.Choose(0, 1 << 20)
        select new RandomSystem(rows, columns, depth)
        {
            RightHandSides = sides,
            Rank = fullRank ? null : rank,
            Condition = Math.Min(limits.MaxCondition, Math.Round(Math.Pow(limits.MaxCondition, difficulty / 8.0), 1)),
            Clustered = clustered,
            ZeroSlices = zeroSlices,
            ZeroFourierSlice = zeroFourierSlice,
            FirstSliceOnly = firstSliceOnly,
            RightHandSide = side,
            ScaleOfA = scale.A,
            ScaleOfB = scale.B,
            Seed = seed,
        };

    private static Gen<bool> OneIn(int count) => Gen.Choose(1, count).Select(draw => draw == 1);

    private static IEnumerable<Tensor3> Simpler(Tensor3 tensor)
    {
        IEnumerable<Tensor3> parts =
        [
            .. Parts(tensor.Depth).Select(part => tensor[.., .., part]),
            .. Parts(tensor.Rows).Select(part => tensor[part, .., ..]),
            .. Parts(tensor.Columns).Select(part => tensor[.., part, ..]),
        ];
        Tensor3 whole = Tensor3.Create(tensor.Rows, tensor.Columns, tensor.Depth, (i, j, k) => Math.Round(tensor[i, j, k]));
        return whole.AsSpan().SequenceEqual(tensor.AsSpan()) ? parts : parts.Append(whole);
    }

    // The first and the last so many, for each shorter length.
    private static IEnumerable<Range> Parts(int length) =>
        Enumerable.Range(1, length - 1).SelectMany(count => new[] { ..count, ^count.. });
}
