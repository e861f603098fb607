namespace TensorKaczmarz.Solvers;

/// <summary>
/// For a sparse A that can be factored, only trying shows whether CGLS is the quicker way. So CGLS runs for about as long as
/// a factorisation would take, and then gives way to it: the whole costs a small multiple of the better of the two.
/// The costs are modelled, not timed, so a solve repeats exactly.
/// </summary>
internal static class SparseRace
{
    // Nanoseconds as timed on two cores, of which only the ratios matter.
    private const double PerDenseEntry = 3;
    private const double PerFactorFlop = 1.0 / 200;
    private const double PerNonZero = 3.5;
    private const double PerSparseTerm = 0.2;
    private const double PerVectorEntry = 1;

    // The rank-revealing route takes this many times as long over its arithmetic.
    private const double OrthogonalSlowness = 100;

    public static SolveResult Run(Problem problem, SparseTensor3 a)
    {
        double step = StepTime(a, problem.GivenB.Columns);
        double copying = PerDenseEntry * a.Rows * a.Columns * a.Depth;
        double factoring = CholeskyTime(a);
        if (TryCgls(problem, (copying + factoring) / step) is { } quick)
        {
            return quick.Because("it converged sooner than A could be factored");
        }

        if (new DirectSolver().SolveIfWellConditioned(problem) is { } byCholesky)
        {
            return byCholesky;
        }

        if (TryCgls(problem, (copying + (OrthogonalSlowness * factoring)) / step) is { } patient)
        {
            return patient.Because("A is close to singular, and slow to factor");
        }

        return new DirectSolver().Solve(problem);
    }

    /// <summary>A Gram matrix and its factor for each slice. A complex one costs four real ones, and stands for two.</summary>
    public static double CholeskyTime(SparseTensor3 a)
    {
        double entries = (double)a.Rows * a.Columns * a.Depth;
        double shorter = Math.Min(a.Rows, a.Columns);
        double flops = ((entries * shorter) + (a.Depth * Math.Pow(shorter, 3) / 3)) * (a.Depth > 2 ? 2 : 1);
        return PerFactorFlop * flops;
    }

    /// <summary>Two products, and a few passes over the vectors.</summary>
    public static double StepTime(SparseTensor3 a, int sides)
    {
        double width = (double)a.Depth * sides;
        double product = a.NonZeros * (PerNonZero + (PerSparseTerm * width));
        return (2 * product) + (PerVectorEntry * width * ((double)a.Rows + a.Columns));
    }

    private static SolveResult? TryCgls(Problem problem, double steps)
    {
        int budget = (int)Math.Min(steps, problem.Options.MaxIterations);
        SolveOptions limited = problem.Options with { MaxIterations = budget, MostProbeSteps = budget };
        SolveResult result = new Cgls().Solve(problem.With(limited));
        return result.Converged ? result : null;
    }
}
