using FsCheck;

namespace TensorKaczmarz.Verification;

/// <summary>The laws of a function that takes A to its Moore–Penrose pseudoinverse A†.</summary>
public static class PseudoInverseLaws
{
    // Each is given A, a candidate P for A†, and the tolerance.
    private static readonly (string Name, Action<Tensor3, Tensor3, double> Holds)[] Conditions =
    [
        ("Penrose 1", (a, p, tolerance) => Require.Close(a * p * a, a, tolerance, "A∗A†∗A − A")),
        ("Penrose 2", (a, p, tolerance) => Require.Close(p * a * p, p, tolerance, "A†∗A∗A† − A†")),
        ("Penrose 3, a symmetric range projector", (a, p, tolerance) => RequireSymmetric(a * p, tolerance, "A∗A†")),
        ("Penrose 4, a symmetric row-space projector", (a, p, tolerance) => RequireSymmetric(p * a, tolerance, "A†∗A")),
        ("idempotent range projector", (a, p, tolerance) => RequireIdempotent(a * p, tolerance, "A∗A†")),
        ("idempotent row-space projector", (a, p, tolerance) => RequireIdempotent(p * a, tolerance, "A†∗A")),
    ];

    /// <summary>Tries every law on tensors of every kind, and shrinks each failure.</summary>
    /// <param name="invert">Takes A, and returns A†.</param>
    /// <param name="options">Null takes the defaults.</param>
    public static LawReport Check(Func<Tensor3, Tensor3> invert, LawOptions? options = null)
    {
        options ??= new LawOptions();
        var search = new Search(For(invert, options), options, Tensors);
        return search.Run(Plan.AsHardAsItSolves(system => invert(system.A) * system.B, options));
    }

    /// <summary>The laws one by one.</summary>
    /// <inheritdoc cref="Check" path="/param"/>
    public static IReadOnlyList<Law> For(Func<Tensor3, Tensor3> invert, LawOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(invert);
        options ??= new LawOptions();
        var inverse = new PseudoInverseUnderTest(invert, options);
        Arbitrary<RandomSystem> systems = Plan.Generator(options);
        return
        [
            new Law("known pseudoinverse", systems, inverse.GivesKnownInverse),
            .. Conditions.Select(condition => new Law(condition.Name, systems, system => inverse.Meets(condition.Holds, system))),
            new Law("transpose", systems, inverse.FollowsTranspose),
            new Law("scaling", systems, inverse.FollowsScaling),
            new Law("permutation", systems, inverse.FollowsPermutation),
            new Law("inputs unchanged", systems, inverse.LeavesInput),
        ];
    }

    /// <summary>
    /// How a pair of your own, under any tube transform, breaks the Penrose conditions or the projectors' idempotence;
    /// null if it meets them to within the relative tolerance.
    /// </summary>
    public static string? FaultOn(Tensor3 a, Tensor3 inverse, double tolerance)
    {
        ArgumentNullException.ThrowIfNull(a);
        ArgumentNullException.ThrowIfNull(inverse);
        return Require.FaultOf(() => Array.ForEach(Conditions, condition => condition.Holds(a, inverse, tolerance)));
    }

    private static void RequireSymmetric(Tensor3 projector, double tolerance, string name) =>
        Require.Close(projector.Transpose(), projector, tolerance, $"({name})ᵀ − {name}");

    private static void RequireIdempotent(Tensor3 projector, double tolerance, string name) =>
        Require.Close(projector * projector, projector, tolerance, $"({name})² − {name}");

    private static string[] Tensors(RandomSystem system) =>
        [Code.Declaration("a", system.A), Code.Declaration("expected", system.PseudoInverse)];
}
