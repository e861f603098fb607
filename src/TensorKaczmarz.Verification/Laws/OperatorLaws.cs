using FsCheck;
using FsCheck.Fluent;

namespace TensorKaczmarz.Verification;

/// <summary>
/// The laws of an <see cref="ITensorOperator"/>. The operator fixes the shape, so of a <see cref="RandomSystem"/> they use only
/// <see cref="RandomSystem.RightHandSides"/>, <see cref="RandomSystem.ScaleOfB"/> and the seed, for the tensors to multiply.
/// </summary>
public static class OperatorLaws
{
    private static readonly int[] Widths = [1, 2, 3, 9];
    private static readonly double[] Scales = [1, 1e-30, 1e30];

    /// <summary>Tries every law on tensors of several widths and scales, and shrinks each failure.</summary>
    /// <param name="a">The operator.</param>
    /// <param name="options">Null takes the defaults. The seed, the accuracy and the given systems apply.</param>
    public static LawReport Check(ITensorOperator a, LawOptions? options = null)
    {
        options ??= new LawOptions();
        var search = new Search(For(a, options), options, new OperatorUnderTest(a, options).Tensors);
        var random = new Random(options.Seed);
        return search.Run(from scale in Scales from width in Widths select Probe(a, width, scale, random.Next(1 << 20)));
    }

    /// <summary>The laws one by one.</summary>
    /// <inheritdoc cref="Check" path="/param"/>
    public static IReadOnlyList<Law> For(ITensorOperator a, LawOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(a);
        var subject = new OperatorUnderTest(a, options ?? new LawOptions());
        Gen<RandomSystem> drawn =
            from width in Gen.Elements(Widths)
            from scale in Gen.Elements(Scales)
            from seed in Gen.Choose(0, 1 << 20)
            select Probe(a, width, scale, seed);
        Arbitrary<RandomSystem> probes = Arb.From(drawn, Shrinking.WithFewerSides);
        return
        [
            new Law("adjoint", probes, subject.HasTrueAdjoint),
            new Law("linearity", probes, subject.IsLinear),
            new Law("lateral slices alike", probes, subject.TreatsSlicesAlike),
            new Law("inputs unchanged", probes, subject.LeavesInputs),
            new Law("no memory", probes, subject.HasNoMemory),
        ];
    }

    private static RandomSystem Probe(ITensorOperator a, int width, double scale, int seed) =>
        new(a.Rows, a.Columns, a.Depth)
        {
            RightHandSides = width,
            ScaleOfB = scale,
            Seed = seed,
        };
}
