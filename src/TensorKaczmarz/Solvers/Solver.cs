using TensorKaczmarz.Kernels;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz;

/// <summary>A method for min ‖A∗X − B‖_F. Solvers are immutable settings, safe to share between threads.</summary>
public abstract record Solver
{
    private protected Solver() { }

    /// <summary>The solver that <c>a.Solve(b)</c> uses.</summary>
    public static Solver Default { get; } = new AutoSolver();

    /// <summary>The name that results and the command line use.</summary>
    public abstract string Name { get; }

    /// <summary>Whether it must see the horizontal slices themselves, so that a smaller equivalent system will not do.</summary>
    internal virtual bool NeedsSlices => false;

    /// <summary>Whether it looks for a simple X, which takes the place of a ridge.</summary>
    internal virtual bool SeeksStructure => false;

    /// <summary>Finds the minimum-norm least-squares solution A†∗B, unless the solver says otherwise.</summary>
    /// <param name="a">N₁ × N₂ × N₃: a <see cref="Tensor3"/>, a <see cref="SparseTensor3"/> or an operator of your own.</param>
    /// <param name="b">N₁ × K × N₃.</param>
    /// <param name="options">Null takes the defaults.</param>
    /// <exception cref="ArgumentException">The shapes do not fit, or an entry is not finite.</exception>
    public SolveResult Solve(ITensorOperator a, Tensor3 b, SolveOptions? options = null)
    {
        options ??= SolveOptions.Default;
        using Workers.LimitScope threads = Workers.Limit(options.MaxThreads);
        return Solve(new Problem(a, b, options));
    }

    /// <summary>Solves a system of order four or more. <see cref="TensorN.FromTensor3"/> gives the solution its shape.</summary>
    /// <exception cref="ArgumentException">The shapes do not fit, or an entry is not finite.</exception>
    public SolveResult Solve(TensorN a, TensorN b, SolveOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(a);
        ArgumentNullException.ThrowIfNull(b);
        return Solve(a.AsTensor3(), b.AsTensor3(), options);
    }

    internal abstract SolveResult Solve(Problem problem);
}
