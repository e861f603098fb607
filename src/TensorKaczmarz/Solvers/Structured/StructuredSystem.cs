using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Solvers;

/// <summary>A system with unit columns and a B of ordinary size, and what is known of its noise.</summary>
internal sealed class StructuredSystem
{
    /// <summary>A residual within this share of B is round-off.</summary>
    public const double RoundOff = 1e-12;

    // With this many slices for each column, and this many values to spare, the least-squares residual measures the noise.
    private const double SlicesPerColumn = 1.2;
    private const int FewestSpareValues = 8;

    // For an A too large to factor.
    private const double IterativeTolerance = 1e-10;

    private Tensor3? leastSquares;

    public StructuredSystem(Problem problem)
    {
        Tensor3 given = problem.GivenB;
        A = problem.Scaled.EntriesOfA;
        B = problem.Scaled.B.Reshaped(given.Rows, given.Columns, given.Depth, given.Transform);
        Sizes = SideNorms(B);
        IsNoiseGiven = problem.Options.Noise is not null;
        Noise = problem.Options.Noise is double deviation ? Repeated(problem.Scaled.ToWorkingB(deviation)) : MeasureNoise();
    }

    public ITensorOperator A { get; }

    public Tensor3 B { get; }

    /// <summary>The norm of each right-hand side.</summary>
    public double[] Sizes { get; }

    /// <summary>The deviation of each right-hand side's noise; null where only a fit can show it.</summary>
    public double[]? Noise { get; }

    public bool IsNoiseGiven { get; }

    /// <summary>A†∗B</summary>
    public Tensor3 LeastSquares => leastSquares ??= Solve(A, B);

    /// <summary>The norm of each lateral slice.</summary>
    public static double[] SideNorms(Tensor3 tensor) =>
        [.. Enumerable.Range(0, tensor.Columns).Select(k => tensor.LateralSlice(k).FrobeniusNorm())];

    public static Tensor3 Solve(ITensorOperator a, Tensor3 b)
    {
        var options = new SolveOptions { Tolerance = IterativeTolerance, CancellationToken = Cancellation.Token };
        SolveResult result = a.Solve(b, options);
        Cancellation.Check();
        return result.Solution;
    }

    public Tensor3 ZeroX() => Tensor3.Zeros(A.Columns, B.Columns, B.Depth, Operand.TransformOf(A));

    private double[] Repeated(double deviation) => [.. Enumerable.Repeat(deviation, B.Columns)];

    private double[]? MeasureNoise()
    {
        double spareValues = (double)(A.Rows - A.Columns) * A.Depth;
        if (A.Rows < SlicesPerColumn * A.Columns || spareValues < FewestSpareValues)
        {
            return null;
        }

        return Array.ConvertAll(SideNorms(B - A.Multiply(LeastSquares)), norm => norm / Math.Sqrt(spareValues));
    }
}
