namespace TensorKaczmarz;

/// <summary>The short way to solve.</summary>
public static class SolverExtensions
{
    /// <summary>Finds the minimum-norm least-squares solution A†∗B, by the fastest route that is as accurate as an SVD solve.</summary>
    /// <exception cref="ArgumentException">The shapes do not fit, or an entry is not finite.</exception>
    public static SolveResult Solve(this Tensor3 a, Tensor3 b, SolveOptions? options = null) => Solver.Default.Solve(a, b, options);
}
