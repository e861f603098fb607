using FsCheck;

namespace TensorKaczmarz.Verification;

/// <summary>The laws of a solver that takes A and B to the least-squares solution of least norm, A†∗B.</summary>
public static class SolverLaws
{
    /// <summary>Tries every law on systems of every kind, and shrinks each failure.</summary>
    /// <param name="solve">Takes A and B, and returns X.</param>
    /// <param name="options">Null takes the defaults.</param>
    public static LawReport Check(Func<Tensor3, Tensor3, Tensor3> solve, LawOptions? options = null)
    {
        options ??= new LawOptions();
        var search = new Search(For(solve, options), options, Tensors);
        return search.Run(Plan.AsHardAsItSolves(system => solve(system.A, system.B), options));
    }

    /// <summary>The laws one by one.</summary>
    /// <inheritdoc cref="Check" path="/param"/>
    public static IReadOnlyList<Law> For(Func<Tensor3, Tensor3, Tensor3> solve, LawOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(solve);
        options ??= new LawOptions();
        var solver = new SolverUnderTest(solve, options);
        Arbitrary<RandomSystem> systems = Plan.Generator(options);
        return
        [
            new Law("known solution", systems, solver.GivesKnownSolution),
            new Law("normal equations", systems, solver.MeetsNormalEquations),
            new Law("minimum norm", systems, solver.HasMinimumNorm),
            new Law("scaling", systems, solver.FollowsScaling),
            new Law("permutation", systems, solver.FollowsPermutation),
            new Law("inputs unchanged", systems, solver.LeavesInputs),
            new Law("no memory", systems, solver.HasNoMemory),
        ];
    }

    internal static string[] Tensors(RandomSystem system) =>
        [Code.Declaration("a", system.A), Code.Declaration("b", system.B), Code.Declaration("expected", system.Solution)];
}
