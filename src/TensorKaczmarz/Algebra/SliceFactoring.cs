using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Algebra;

/// <summary>
/// Factors A's transformed slices so that no column is taken for zero only because its unit is small, and reports their rank.
/// Cholesky's accuracy does not depend on the units, so the columns are balanced only for a slice that it cannot take.
/// </summary>
/// <param name="a">The slices, which must stay unchanged while their inverses are in use.</param>
/// <param name="cutoff">Their singular values up to this count as zero.</param>
/// <param name="accuracy">The relative error that is good enough.</param>
/// <param name="arena">Holds the balanced copy of A, and the factors that are kept.</param>
internal sealed class SliceFactoring(Spectrum a, RankCutoff cutoff, double accuracy, Arena arena)
{
    // A column this far below the largest may be what round-off left of a zero, as sin(πt) is at whole t.
    private const double SuspectShare = 1e-11;

    private readonly Lazy<BalancedColumns?> balanced = new(() => BalancedColumns.Of(a, arena));
    private readonly int[] ranks = new int[a.Count];
    private readonly Route[] routes = new Route[a.Count];

    private enum Route
    {
        AsGiven,

        /// <summary>With full column rank, balancing changes nothing but the round-off.</summary>
        Balanced,

        /// <summary>Without it, balancing also changes which of the solutions is the smallest.</summary>
        BalancedAndDeficient,
    }

    /// <summary>Whether A holds a ridge, whose meaning rests on which solution is the smallest.</summary>
    public bool HasRidge { get; init; }

    /// <summary>The inverse of every slice, to keep.</summary>
    public SliceInverse[] InvertAll()
    {
        var inverses = new SliceInverse[a.Count];
        Workers.For(a.Count, a.FactorFlops, 0, (_, f) => inverses[f] = Invert(f, arena));
        return inverses;
    }

    public SliceInverse Invert(int f, Arena factors)
    {
        (SliceInverse inverse, routes[f]) = Choose(f, factors);
        ranks[f] = inverse.Rank;
        return inverse;
    }

    /// <summary>What a user should know of the rank, once every slice has been inverted.</summary>
    public IEnumerable<string> Notes()
    {
        int fullRank = Math.Min(a.Rows, a.Columns);
        if (ranks.Min() < fullRank)
        {
            yield return $"{DescribeRank(fullRank)}, so X is the smallest of many solutions.";
        }

        if (routes.Contains(Route.BalancedAndDeficient))
        {
            yield return "X is the smallest with A's columns scaled to one size, "
                + "since its small columns would otherwise be lost.";
        }

        if (routes.Any(route => route != Route.AsGiven) && SuspectColumn() is int column)
        {
            yield return $"Column {column} of A is so much smaller than the others that it may be round-off, "
                + "but was taken for data in a unit of its own. If it is round-off, set it to zero.";
        }
    }

    private (SliceInverse Inverse, Route Route) Choose(int f, Arena factors)
    {
        if (MatrixInverse.ByGram(a[f], cutoff, accuracy, factors) is { } byGram)
        {
            return (new SliceInverse(byGram), Route.AsGiven);
        }

        if (balanced.Value is not { } columns)
        {
            return (Orthogonal(f, factors), Route.AsGiven);
        }

        var ofBalanced = new MatrixInverse(columns.Slices[f], columns.Cutoff, accuracy, factors);
        var scaled = new SliceInverse(ofBalanced, columns.Scaling);
        if (scaled.Rank == columns.NonZeroCount)
        {
            return (scaled, Route.Balanced);
        }

        SliceInverse asGiven = Orthogonal(f, factors);
        bool losesColumns = asGiven.Rank < scaled.Rank && !HasRidge;
        return losesColumns ? (scaled, Route.BalancedAndDeficient) : (asGiven, Route.AsGiven);
    }

    private SliceInverse Orthogonal(int f, Arena factors) => new(new MatrixInverse(a[f], cutoff, factors));

    private string DescribeRank(int fullRank)
    {
        if (a.Count == 1)
        {
            return $"A has rank {ranks[0]} rather than {fullRank}";
        }

        int deficient = Enumerable.Range(0, a.Count).Where(f => ranks[f] < fullRank).Sum(a.Plan.Multiplicity);
        int lowest = ranks.Min();
        return $"A has a rank as low as {lowest} rather than {fullRank}, in {deficient} of {a.Plan.Depth} transformed slices";
    }

    private int? SuspectColumn()
    {
        double[] sizes = balanced.Value?.Sizes ?? [];
        double suspectSize = SuspectShare * Entrywise.MaxMagnitude(sizes);
        int column = Array.FindIndex(sizes, size => size > 0 && size < suspectSize);
        return column < 0 ? null : column;
    }
}
