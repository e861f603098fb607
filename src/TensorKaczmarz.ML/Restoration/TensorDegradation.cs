using Microsoft.ML.Data;
using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz.ML;

/// <summary>B = A∗X + noise, for any A.</summary>
internal sealed class TensorDegradation(ITensorOperator degradation, Solver solver, SolveOptions options, Ridge? ridge)
    : IDegradation
{
    private readonly ITensorOperator a = degradation is Tensor3 dense
        ? dense.Clone()
        : degradation ?? throw new ArgumentNullException(nameof(degradation));

    public bool TakesRecordings => false;

    public CancellationToken CancellationToken => options.CancellationToken;

    public static IRestorer Read(PayloadReader reader)
    {
        (ITensorOperator a, int width, Solver solver) = (
            SystemPayload.ReadOperator(reader),
            reader.ReadInt(),
            SystemPayload.ReadSolver(reader)
        );
        PayloadReader.Require(width > 0 && width % ((long)a.Rows * a.Depth) == 0, "the size of an observation");
        return new Restorer(a, width, solver, SystemPayload.ReadOptions(reader));
    }

    public IRestorer Fit(DataViewType type, int columns, IReadOnlyList<double[]> observations)
    {
        int width = observations[0].Length;
        if (width % ((long)a.Rows * a.Depth) != 0)
        {
            throw new ArgumentException(
                $"Each row has {width} values, but A is {Operand.ShapeOf(a)}, so B needs a multiple of {a.Rows}×{a.Depth}."
            );
        }

        // The observations stand side by side as one wide B.
        using Workers.LimitScope threads = Workers.Limit(options.MaxThreads);
        Tensor3 b = observations.Select(values => AsB(a, values)).Aggregate((left, right) => left.Beside(right));
        bool direct = IsDirect(a, solver, options);
        Ridge? rule = ridge
            ?? (
                options.Noise is double noise
                    ? direct
                        ? Ridge.FromNoise(noise)
                        : Ridge.None
                    : null
            );
        var problem = new Problem(a, b, new SolveOptions { Ridge = rule ?? Ridge.None });
        double lambda = rule is null && AutoSolver.Factors(a) ? problem.RidgeIfNeeded() : problem.Ridge;
        var restorer = new Restorer(a, width, solver, options with { Ridge = lambda });
        restorer.Prepare();
        return restorer;
    }

    private static bool IsDirect(ITensorOperator a, Solver solver, SolveOptions options) =>
        options.Bounds is null && (solver is DirectSolver || (solver is AutoSolver && AutoSolver.Factors(a)));

    private static Tensor3 AsB(ITensorOperator a, double[] values) =>
        new(values, a.Rows, values.Length / a.Rows / a.Depth, a.Depth, Operand.TransformOf(a));

    private sealed class Restorer(ITensorOperator a, int width, Solver solver, SolveOptions options) : IRestorer
    {
        private readonly Lazy<Func<Tensor3, Tensor3>?> factored = new(() =>
            IsDirect(a, solver, options)
                ? new Problem(a, AsB(a, new double[width]), new SolveOptions { Ridge = options.Ridge }).Factor()
                : null
        );

        public int? Width => width;

        public int[] OutputDimensions => [a.Columns, width / a.Rows / a.Depth, a.Depth];

        public double Strength => options.Ridge.Value;

        public double? Noise => options.Noise;

        /// <summary>Factors A now, or else lets the solver refuse now what it cannot take.</summary>
        public void Prepare() =>
            _ = factored.Value is null ? solver.Solve(a, AsB(a, new double[width]), options with { MaxIterations = 0 }) : null;

        public double[] Restore(double[] observation, TensorTransformer owner)
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            using Workers.LimitScope threads = Workers.Limit(options.MaxThreads);
            if (factored.Value is { } solve)
            {
                return solve(AsB(a, observation)).Values;
            }

            SolveResult result = solver.Solve(a, AsB(a, observation), options);
            NotConvergedException.ThrowIfShort(result, options, owner);
            return result.Solution.Values;
        }

        public void Write(PayloadWriter writer)
        {
            writer.Write((int)DegradationKind.Tensor);
            SystemPayload.Write(writer, a);
            writer.Write(width);
            SystemPayload.Write(writer, solver);
            SystemPayload.Write(writer, options);
        }
    }
}
