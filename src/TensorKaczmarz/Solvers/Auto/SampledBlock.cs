using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// One block Kaczmarz step, X = A_J†∗B_J, with little more than N₂ slices spread over a very tall A. If the system is
/// consistent and that block has full rank, this is its solution, and the other slices need only confirm it.
/// </summary>
internal static class SampledBlock
{
    private const string Name = "sampled";

    // A failed try then costs about a twentieth of the direct solve. With fewer columns, reading A is most of either's work.
    private const int LeastRowsPerColumn = 32;
    private const int LeastColumns = 128;

    // The spare slices make the block well-conditioned, and show most inconsistent systems for what they are.
    private const double BlockRowsPerColumn = 1.25;

    // A residual within this share of B is round-off.
    private const double RoundOff = 256 * Precision.Epsilon;

    /// <summary>Null unless the system is very tall and the block's X solves all of it to round-off.</summary>
    public static SolveResult? TrySolve(Problem problem, Tensor3 a)
    {
        bool isVeryTall = a.Columns >= LeastColumns && a.Rows / LeastRowsPerColumn >= a.Columns;
        if (!isVeryTall)
        {
            return null;
        }

        int[] block = Spread(a.Rows, (int)(BlockRowsPerColumn * a.Columns));
        Tensor3 blockA = a.SelectRows(block);
        Tensor3 blockB = problem.GivenB.SelectRows(block);
        var part = new Problem(blockA, blockB, problem.Options, problem.Clock);
        if (new DirectSolver().SolveIfWellConditioned(part) is not { } result)
        {
            return null;
        }

        using Cancellation.Scope watching = Cancellation.Watch(problem.Options.CancellationToken);
        if (!Solves(blockA, blockB, result.Solution) || !Solves(a, problem.GivenB, result.Solution))
        {
            return null;
        }

        SolveResult confirmed = result with { Method = Name, Elapsed = problem.Clock.Elapsed };
        return confirmed.Because($"the X of {block.Length} horizontal slices solves all {a.Rows} to round-off");
    }

    // One at random from each of so many equal stretches, so that no period of A can line up with them.
    private static int[] Spread(int rows, int count)
    {
        var random = new Random(0);
        int stretch = rows / count;
        return [.. Enumerable.Range(0, count).Select(i => (i * stretch) + random.Next(stretch))];
    }

    // Each right-hand side is judged alone, since they may have different units.
    private static bool Solves(Tensor3 a, Tensor3 b, Tensor3 x)
    {
        Tensor3 residual = b - (a * x);
        return Enumerable
            .Range(0, b.Columns)
            .All(k => residual.LateralSlice(k).FrobeniusNorm() <= RoundOff * b.LateralSlice(k).FrobeniusNorm());
    }
}
