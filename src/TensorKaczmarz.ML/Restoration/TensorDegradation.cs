using Microsoft.ML.Data;
using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz.ML;

/// <summary>B = A∗X + noise, for any A.</summary>
internal sealed class TensorDegradation : IDegradation
{
    private readonly ITensorOperator a;
    private readonly Solver solver;
    private readonly SolveOptions options;
    private readonly Ridge? ridge;

    public TensorDegradation(ITensorOperator degradation, Solver solver, SolveOptions options, Ridge? ridge)
    {
        ArgumentNullException.ThrowIfNull(degradation);

        // The caller can still write to a dense tensor.
        a = degradation is Tensor3 dense ? dense.Clone() : degradation;
        this.solver = solver;
        this.options = options;
        this.ridge = ridge;
    }

    public bool TakesRecordings => false;

    public CancellationToken CancellationToken => options.CancellationToken;

    public bool IsBlank(DataViewType type, int columns, double[] observation)
    {
        // A single value is always constant, so only zero makes it blank.
        double level = observation.Length > 1 ? observation[0] : 0;
        return observation.All(value => value == level);
    }

    public IRestorer Fit(DataViewType type, int columns, IReadOnlyList<double[]> observations)
    {
        int width = observations[0].Length;
        if (!TensorRestorer.IsWidthOfB(a, width))
        {
            throw new ArgumentException(
                $"Each row has {width} values, but A is {Operand.ShapeOf(a)}, so B needs a multiple of {a.Rows}×{a.Depth}."
            );
        }

        using Workers.LimitScope threads = Workers.Limit(options.MaxThreads);
        Ridge chosen = ChooseRidge(SideBySide(observations));
        var restorer = new TensorRestorer(a, width, solver, ForModel(chosen));
        restorer.Prepare();
        return restorer;
    }

    // The token and the observers belong to the fit, which the model outlives. The caller can still write to the tensors.
    private SolveOptions ForModel(Ridge chosen) =>
        options with
        {
            Ridge = chosen,
            CancellationToken = default,
            OnIteration = null,
            OnProgress = null,
            Start = options.Start?.Clone(),
            Reference = options.Reference?.Clone(),
        };

    // The observations as one wide B.
    private Tensor3 SideBySide(IReadOnlyList<double[]> observations)
    {
        Tensor3 b = TensorRestorer.AsB(a, observations[0]);
        foreach (double[] observation in observations.Skip(1))
        {
            b = b.Beside(TensorRestorer.AsB(a, observation));
        }

        return b;
    }

    private Ridge ChooseRidge(Tensor3 b)
    {
        Ridge? asked = ridge ?? RidgeForNoise();
        if (asked is { Rule: RidgeRule.Discrepancy, Value: > 0 } && b.FrobeniusNorm() == 0)
        {
            // No ridge is too large for a B of zeros, and the largest would wipe out every later row.
            throw new ArgumentException("Every row is blank, so no ridge can be matched to the noise. Give the ridge.");
        }

        var problem = new Problem(a, b, new SolveOptions { Ridge = asked ?? Ridge.None });
        if (asked is null && !solver.SeeksStructure && AutoSolver.Factors(a))
        {
            return problem.Ridge.ChooseIfNeeded();
        }

        return problem.Ridge.Chosen;
    }

    // An iterative solver stops at the noise level, so only a direct one needs a ridge for it.
    private Ridge? RidgeForNoise()
    {
        if (options.Noise is not double noise)
        {
            return null;
        }

        return TensorRestorer.IsDirect(a, solver, options) ? Ridge.FromNoise(noise) : Ridge.None;
    }
}
