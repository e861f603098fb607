using FsCheck;

namespace TensorKaczmarz.Verification;

/// <summary>Chooses the systems for a method.</summary>
internal static class Plan
{
    // An iteration that stops at a tolerance misses the first limit, having too many singular values to end exactly.
    // One that runs a fixed, long time misses the second, unless it is as strong as conjugate gradients.
    private static readonly (RandomSystem System, double Error)[] TestsOfExactness =
    [
        (new RandomSystem(48, 40, 2) { Condition = 2 }, 1e-13),
        (new RandomSystem(8, 6, 3) { Condition = 500 }, 1e-9),
    ];

    public static Arbitrary<RandomSystem> Generator(LawOptions options) =>
        Generators.Systems(options.Limits.MaxCondition, options.Extremes);

    public static IEnumerable<RandomSystem> Usual(LawOptions options) =>
        new Coverage(options.Limits, options.Seed).Usual(options.RandomSystems);

    /// <summary>
    /// The usual systems, and then ill-conditioned ones if the method is exact. On those, a right but slow iteration gives
    /// the same answer as a direct method that drops small singular values, so only an exact method can be blamed.
    /// </summary>
    public static IEnumerable<RandomSystem> AsHardAsItSolves(Func<RandomSystem, Tensor3> solve, LawOptions options)
    {
        foreach (RandomSystem system in Usual(options))
        {
            yield return system;
        }

        if (options.MaxCondition is not null || !IsExact(solve))
        {
            yield break;
        }

        foreach (RandomSystem system in new Coverage(options.Limits, options.Seed).IllConditioned())
        {
            yield return system;
        }
    }

    private static bool IsExact(Func<RandomSystem, Tensor3> solve) =>
        TestsOfExactness.All(test =>
            Require.FaultOf(() => Require.Close(solve(test.System), test.System.Solution, test.Error, "X − X*")) is null
        );
}
