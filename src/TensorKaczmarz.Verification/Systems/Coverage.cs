using FsCheck;
using FsCheck.Fluent;

namespace TensorKaczmarz.Verification;

/// <summary>
/// The systems of a check. Each kind meets each shape and each class of depth, so that no fault is found only by luck.
/// The seed picks the sizes and the entries.
/// </summary>
internal sealed class Coverage(Limits limits, int seed)
{
    // The usual cutoff of a pseudoinverse is ε times the longer side of bcirc(A). With a shorter side than this,
    // round-off can lift a zero singular value above it, and a right method would be blamed.
    private const int ShortestSingularSide = 16;

    // One; two, where every Fourier slice is real; three; even; prime; odd and composite.
    private static readonly int[][] DepthClasses = [[1], [2], [3], [4, 6, 8], [5, 7], [9]];
    private static readonly int[] LongDepths = [10, 11, 12, 13, 14, 15, 16, 17, 32, 33, 37];
    private static readonly double[] HighConditions = [1e4, 1e6, 1e8];

    private readonly Random random = new(seed);

    /// <summary>Small systems, then every kind, then large ones, and then so many from the generator.</summary>
    public IEnumerable<RandomSystem> Usual(int randomSystems)
    {
        Gen<RandomSystem> generator = Generators.Systems(limits.MaxCondition, limits.Extremes).Generator;
        IEnumerable<RandomSystem> drawn = generator.Sample(randomSystems, new Rnd((ulong)(uint)seed), size: 1);
        return Small().Concat(Kinds().SelectMany(InEachShape)).Concat(Large()).Concat(drawn).Select(ClearOfRoundOff);
    }

    /// <summary>Their singular values are clustered, so that conjugate gradients run to round-off solve them too.</summary>
    public IEnumerable<RandomSystem> IllConditioned() =>
        HighConditions.SelectMany(condition => InEachShape(system => system with { Condition = condition, Clustered = true }));

    private static RandomSystem ClearOfRoundOff(RandomSystem system)
    {
        bool singular = system.IsRankDeficient || system.ZeroSlices || system.ZeroFourierSlice;
        int shortest = (ShortestSingularSide + system.Depth - 1) / system.Depth;
        int growth = shortest - Math.Max(system.Rows, system.Columns);
        if (!singular || growth <= 0)
        {
            return system;
        }

        return system with { Rows = system.Rows + growth, Columns = system.Columns + growth };
    }

    private IEnumerable<Func<RandomSystem, RandomSystem>> Kinds()
    {
        yield return system => system with { Condition = 1, RightHandSides = 1 };
        yield return system => system with { Condition = limits.MaxCondition, RightHandSides = 3 };
        yield return system => system with { RightHandSide = RightHandSide.Consistent };
        yield return system => system with { RightHandSide = RightHandSide.Zero };
        yield return system => system with { Rank = Math.Min(system.Rows, system.Columns) - 1, RightHandSides = 2 };
        yield return system => system with { Rank = 1, RightHandSide = RightHandSide.Consistent };
        yield return system => system with { ZeroSlices = true };
        yield return system => system with { ZeroFourierSlice = true };
        yield return system => system with { FirstSliceOnly = true };
        foreach ((double a, double b) in limits.Scales)
        {
            yield return system => system with { ScaleOfA = a, ScaleOfB = b };
        }

        if (limits.Extremes)
        {
            yield return system => system with { Rank = 0 };
        }
    }

    // Tall, wide and square, in each class of depth. The members of a class take turns.
    private IEnumerable<RandomSystem> InEachShape(Func<RandomSystem, RandomSystem> kind)
    {
        foreach (int[] depths in DepthClasses)
        {
            int side = random.Next(2, 5);
            int longer = side + random.Next(1, 4);
            int turn = random.Next(depths.Length);
            foreach ((int rows, int columns) in new[] { (longer, side), (side, longer), (side, side) })
            {
                yield return kind(Plain(rows, columns, depths[turn++ % depths.Length]));
            }
        }
    }

    private IEnumerable<RandomSystem> Small() =>
        Shrinking.SmallShapes.Select(shape => Plain(shape.Rows, shape.Columns, shape.Depth));

    // Past the block sizes, vector widths and short transforms at which fast code changes its path.
    private IEnumerable<RandomSystem> Large() =>
        [
            .. LongDepths.Select(depth => Plain(3, 2, depth)),
            Plain(37, 18, 1) with { Condition = limits.MaxCondition },
            Plain(18, 37, 2),
            Plain(17, 17, 3),
            Plain(70, 3, 2),
            Plain(5, 3, 4) with { RightHandSides = 9 },
        ];

    private RandomSystem Plain(int rows, int columns, int depth) =>
        new(rows, columns, depth)
        {
            RightHandSides = random.Next(1, 4),
            Condition = limits.Mild,
            Seed = random.Next(1 << 20),
        };
}
