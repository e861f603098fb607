using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz.ML;

/// <summary>
/// Solves A∗X ≈ B for each observation: from factors that it keeps if the solver is direct, and otherwise anew.
/// </summary>
internal sealed class TensorRestorer : IRestorer
{
    private readonly ITensorOperator a;
    private readonly int width;
    private readonly Solver solver;
    private readonly SolveOptions options;
    private readonly Once<FactoredSystem?> factors;

    // Known once A has been factored.
    private IReadOnlyList<string> rankNotes = [];

    public TensorRestorer(ITensorOperator a, int width, Solver solver, SolveOptions options)
    {
        this.a = a;
        this.width = width;
        this.solver = solver;
        this.options = options;
        factors = new Once<FactoredSystem?>(FactorIfDirect);
    }

    public int? Width => width;

    public int[] OutputDimensions => [a.Columns, width / a.Rows / a.Depth, a.Depth];

    public double Strength => options.Ridge.Value;

    public double? Noise => options.Noise;

    public IEnumerable<string> Notes => options.Ridge.IsOutOfRange ? [.. rankNotes, options.Ridge.OutOfRangeNote] : rankNotes;

    // A model has no token of its own. It heeds that of the fit, if any, which is waiting for it on this thread.
    private SolveOptions WatchedOptions => options with { CancellationToken = Cancellation.Token };

    public static TensorRestorer Read(PayloadReader reader)
    {
        ITensorOperator a = OperatorPayload.Read(reader);
        int width = reader.ReadInt();
        Solver solver = SystemPayload.ReadSolver(reader);
        PayloadReader.Require(width > 0 && IsWidthOfB(a, width), "the size of an observation");
        SolveOptions options = SystemPayload.ReadOptions(reader);
        return new TensorRestorer(a, width, solver, options);
    }

    public static bool IsDirect(ITensorOperator a, Solver solver, SolveOptions options)
    {
        if (options.Bounds is not null)
        {
            return false;
        }

        return solver is DirectSolver || (solver is AutoSolver && AutoSolver.Factors(a));
    }

    /// <summary>Whether so many values fill whole lateral slices of B.</summary>
    public static bool IsWidthOfB(ITensorOperator a, int width) => width % ((long)a.Rows * a.Depth) == 0;

    public static Tensor3 AsB(ITensorOperator a, double[] values)
    {
        int columns = values.Length / a.Rows / a.Depth;
        return new Tensor3(values, a.Rows, columns, a.Depth, Operand.TransformOf(a));
    }

    /// <summary>Factors A now, or else lets the solver refuse now what it cannot take.</summary>
    public void Prepare()
    {
        if (factors.Value is null)
        {
            solver.Solve(a, ZeroB(), WatchedOptions with { MaxIterations = 0 });
            Cancellation.Check();
        }
    }

    public double[] Restore(double[] observation, TensorTransformer owner)
    {
        using Workers.LimitScope threads = Workers.Limit(options.MaxThreads);
        Tensor3 b = AsB(a, observation);
        if (factors.Value is { } factored)
        {
            return factored.Solve(b).Values;
        }

        SolveResult result = solver.Solve(a, b, WatchedOptions);
        NotConvergedException.ThrowIfShort(result, WatchedOptions, owner);
        return result.Solution.Values;
    }

    public void Write(PayloadWriter writer)
    {
        writer.Write((int)DegradationKind.Tensor);
        OperatorPayload.Write(writer, a);
        writer.Write(width);
        SystemPayload.WriteSolver(writer, solver);
        SystemPayload.WriteOptions(writer, options);
    }

    private FactoredSystem? FactorIfDirect()
    {
        if (!IsDirect(a, solver, options))
        {
            return null;
        }

        var problem = new Problem(a, ZeroB(), new SolveOptions { Ridge = options.Ridge });
        var factored = new FactoredSystem(problem.Scaled, problem.Builder);
        rankNotes = factored.Notes;
        return factored;
    }

    private Tensor3 ZeroB() => AsB(a, new double[width]);
}
