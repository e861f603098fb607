namespace TensorKaczmarz;

/// <summary>The short way to solve.</summary>
public static class SolverExtensions
{
    /// <summary>Finds the minimum-norm least-squares solution A†∗B, by the method that <see cref="AutoSolver"/> picks.</summary>
    /// <exception cref="ArgumentException">The shapes do not fit, or an entry is not finite.</exception>
    public static SolveResult Solve(this ITensorOperator a, Tensor3 b, SolveOptions? options = null) =>
        Solver.Default.Solve(a, b, options);

    /// <inheritdoc cref="Solver.Solve(TensorN, TensorN, SolveOptions)"/>
    public static SolveResult Solve(this TensorN a, TensorN b, SolveOptions? options = null) =>
        Solver.Default.Solve(a, b, options);
}
