namespace TensorKaczmarz.Verification;

/// <summary>The simpler systems to try in place of one that fails, the simplest first.</summary>
internal static class Shrinking
{
    private const int SeedsTried = 3;

    /// <summary>Every shape of up to 3 × 3 × 4, by its number of entries.</summary>
    public static readonly (int Rows, int Columns, int Depth)[] SmallShapes =
    [
        .. from depth in Enumerable.Range(1, 4)
        from columns in Enumerable.Range(1, 3)
        from rows in Enumerable.Range(1, 3)
        orderby rows * columns * depth
        select (rows, columns, depth),
    ];

    public static bool IsSmall(RandomSystem system) => SmallShapes.Contains((system.Rows, system.Columns, system.Depth));

    public static IEnumerable<RandomSystem> Of(RandomSystem system, double maxCondition) =>
        InSmallShapes(system, maxCondition).Concat(Shortened(system)).Concat(Plainer(system)).Distinct().Where(s => s != system);

    /// <summary>The same kind of system in another shape. It stays rank-deficient if there is room.</summary>
    public static RandomSystem Resized(RandomSystem system, int rows, int columns, int depth)
    {
        int? rank = null;
        int side = Math.Min(rows, columns);
        if (system.IsRankDeficient && (side > 1 || system.Rank == 0))
        {
            rank = Math.Min(system.Rank!.Value, side - 1);
        }

        return system with { Rows = rows, Columns = columns, Depth = depth, Rank = rank };
    }

    public static IEnumerable<RandomSystem> WithFewerSides(RandomSystem system) =>
        Below(system.RightHandSides).Select(sides => system with { RightHandSides = sides });

    // A fault at depth 7 may be absent at 6 and present at 3, so each small shape is tried and not only the next one down.
    private static IEnumerable<RandomSystem> InSmallShapes(RandomSystem system, double maxCondition)
    {
        bool small = IsSmall(system);
        int entries = system.Rows * system.Columns * system.Depth;
        return from variant in small ? [system] : Variants(system, maxCondition)
               from shape in SmallShapes
               where !small || shape.Rows * shape.Columns * shape.Depth < entries
               select Resized(variant, shape.Rows, shape.Columns, shape.Depth);
    }

    // A small system may need other entries, or to be harder, to show what a large one showed.
    private static IEnumerable<RandomSystem> Variants(RandomSystem system, double maxCondition)
    {
        RandomSystem harder = new(system.Rows, system.Columns, system.Depth)
        {
            RightHandSides = system.RightHandSides,
            Condition = Math.Max(system.Condition, maxCondition),
            RightHandSide = system.RightHandSide,
        };
        RandomSystem[] kinds = [system, harder, harder with { Condition = Math.Sqrt(harder.Condition) }];
        return [system, .. from kind in kinds from seed in Enumerable.Range(0, SeedsTried) select kind with { Seed = seed }];
    }

    private static IEnumerable<RandomSystem> Shortened(RandomSystem system) =>
        [
            .. Below(system.Depth).Select(depth => Resized(system, system.Rows, system.Columns, depth)),
            .. Below(system.Rows).Select(rows => Resized(system, rows, system.Columns, system.Depth)),
            .. Below(system.Columns).Select(columns => Resized(system, system.Rows, columns, system.Depth)),
            .. Below(Math.Min(system.Rows, system.Columns))
                .Select(cut => Resized(system, system.Rows - cut, system.Columns - cut, system.Depth)),
            .. WithFewerSides(system),
        ];

    private static IEnumerable<RandomSystem> Plainer(RandomSystem system) =>
        [
            system with { ScaleOfA = 1, ScaleOfB = 1 },
            system with { ScaleOfA = 1 },
            system with { ScaleOfB = 1 },
            system with { Condition = 1 },
            system with { Rank = null },
            system with { Clustered = false },
            system with { ZeroSlices = false },
            system with { ZeroFourierSlice = false },
            system with { FirstSliceOnly = false },
            system with { RightHandSide = RightHandSide.Inconsistent },
            system with { Seed = 0 },
        ];

    private static IEnumerable<int> Below(int size) => Enumerable.Range(1, size - 1);
}
