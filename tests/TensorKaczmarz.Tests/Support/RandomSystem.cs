using FsCheck;
using FsCheck.Fluent;
using FsCheck.Xunit;

namespace TensorKaczmarz.Tests;

/// <summary>The recipe of a random system. It is what FsCheck prints and shrinks.</summary>
public sealed record RandomSystem(
    int Rows,
    int Columns,
    int Depth,
    int RightHandSides,
    int Rank,
    bool ZeroSlices,
    int EtaTenths,
    int Seed
)
{
    internal double Eta => EtaTenths / 10.0;

    internal bool IsRankDeficient => Rank < Math.Min(Rows, Columns);

    internal Tensor3 A =>
        field ??= WithZeros(IsRankDeficient ? Draw(Rows, Rank, 0) * Draw(Rank, Columns, 1) : Draw(Rows, Columns, 0));

    /// <summary>A of the same shape and rank, with its singular values between 1 and 2, so that even the slowest method gets there soon.</summary>
    internal Tensor3 TameA
    {
        get
        {
            TensorSvd svd = A.TruncatedSvd(A.TubalRank());
            Tensor3 tame =
                svd.U
                * Tensor3.Create(svd.S.Rows, svd.S.Rows, Depth, (i, j, k) => i == j && k == 0 ? 1 + (i / (double)svd.S.Rows) : 0)
                * svd.V.Transpose();
            return WithZeros(tame);
        }
    }

    internal Tensor3 B => Draw(Rows, RightHandSides, 2);

    internal Tensor3 X => Draw(Columns, RightHandSides, 3);

    public static Arbitrary<RandomSystem> Arbitrary() =>
        Arb.From(
            from rows in Gen.Choose(1, 12)
            from columns in Gen.Choose(1, 9)
            from depth in Gen.Frequency((1, Gen.Constant(1)), (5, Gen.Choose(2, 7)))
            from sides in Gen.Choose(1, 3)
            from rank in Gen.OneOf(Gen.Constant(99), Gen.Choose(1, Math.Min(rows, columns)))
            from zeros in Gen.Elements(false, false, true)
            from eta in Gen.Choose(1, 10)
            from seed in Gen.Choose(0, 1 << 20)
            select new RandomSystem(rows, columns, depth, sides, rank, zeros, eta, seed),
            system => system.Smaller()
        );

    /// <summary>Runs the assertions, and reports what kind of system they ran on.</summary>
    internal Property Holds(Action assertions) =>
        Prop.ToProperty(assertions)
            .Classify(Rows > Columns, "tall")
            .Classify(Rows < Columns, "wide")
            .Classify(IsRankDeficient, "rank-deficient")
            .Classify(ZeroSlices, "zero slices")
            .Classify(Depth == 1, "depth 1")
            .Classify(EtaTenths == 10, "eta 1");

    private IEnumerable<RandomSystem> Smaller()
    {
        int[] sizes = [Rows, Columns, Depth, RightHandSides];
        return Enumerable
            .Range(0, 4)
            .Where(axis => sizes[axis] > 1)
            .Select(axis => sizes.Select((size, other) => other == axis ? size - 1 : size).ToArray())
            .Select(less => new RandomSystem(less[0], less[1], less[2], less[3], Rank, ZeroSlices, EtaTenths, Seed))
            .Concat(ZeroSlices ? [new RandomSystem(Rows, Columns, Depth, RightHandSides, Rank, false, EtaTenths, Seed)] : []);
    }

    private Tensor3 Draw(int rows, int columns, int stream) => Tensor3.Random(rows, columns, Depth, (4 * Seed) + stream);

    private Tensor3 WithZeros(Tensor3 a) =>
        Tensor3.Create(Rows, Columns, Depth, (i, j, k) => ZeroSlices && (i == 1 || j == 1) ? 0 : a[i, j, k]);
}

/// <summary>A seeded property over <see cref="RandomSystem"/>s.</summary>
public sealed class SeededAttribute : PropertyAttribute
{
    public SeededAttribute() => (Replay, Arbitrary, MaxTest) = ("(2026,1221)", [typeof(RandomSystem)], 80);
}
