using FsCheck;
using FsCheck.Fluent;
using FsCheck.Xunit;

namespace TensorKaczmarz.Tests;

/// <summary>A seeded property over <see cref="RandomSystem"/>s of ordinary size, whose B is not zero.</summary>
public sealed class SeededAttribute : PropertyAttribute
{
    public SeededAttribute() => (Replay, Arbitrary, MaxTest) = ("(2026,1221)", [typeof(SeededAttribute)], 80);

    public static Arbitrary<RandomSystem> Systems()
    {
        Arbitrary<RandomSystem> any = Generators.Systems(maxCondition: 100);
        Gen<RandomSystem> ordinary =
            from system in any.Generator
            let side = system.RightHandSide == RightHandSide.Zero ? RightHandSide.Inconsistent : system.RightHandSide
            select system with { ScaleOfA = 1, ScaleOfB = 1, RightHandSide = side };
        return Arb.From(ordinary, any.Shrinker);
    }
}
