using TensorKaczmarz.Checks;
using TensorKaczmarz.Operators;

namespace TensorKaczmarz;

/// <summary>What all solvers are told. A direct solve has no iterations, and ignores what concerns them.</summary>
public sealed record SolveOptions
{
    /// <summary>Every option at its default.</summary>
    public static SolveOptions Default { get; } = new();

    /// <summary>
    /// The relative error ‖X − X*‖/‖X*‖ at which an iterative solver stops; 1e-6 by default.
    /// With 0 it tests nothing and runs for <see cref="MaxIterations"/>.
    /// </summary>
    public double Tolerance
    {
        get;
        init => field = Setting.Require(value, value is >= 0 and < 1, nameof(Tolerance), "at least 0 and below 1");
    } = 1e-6;

    /// <summary>The iteration budget; 100,000 by default. When it is spent, the result holds the last iterate.</summary>
    public int MaxIterations
    {
        get;
        init => field = Setting.Require(value, value >= 0, nameof(MaxIterations), "at least 0");
    } = 100_000;

    /// <summary>The penalty λ in ‖A∗X − B‖² + λ‖X‖². None by default.</summary>
    public Ridge Ridge { get; init; }

    /// <summary>
    /// The standard deviation of the noise in B, for the discrepancy principle. An iterative solver stops once its residual
    /// is no larger than the noise. A direct solve takes the ridge that leaves such a residual.
    /// </summary>
    public double? Noise
    {
        get;
        init => field = value is double deviation ? Setting.NonNegative(deviation, nameof(Noise)) : null;
    }

    /// <summary>
    /// Limits on every entry of X. The default solver and <see cref="BoundedSolver"/> honour them; the others refuse them.
    /// </summary>
    public Bounds? Bounds { get; init; }

    /// <summary>For experiments: a known X*, against which the error is measured after every iteration.</summary>
    public Tensor3? Reference { get; init; }

    /// <summary>
    /// An earlier X to start from. Its part in the null space of A stays, so the limit is the least-squares solution
    /// nearest to it. That is the minimum-norm one if A has full column rank, or if it came from a run that started at zero.
    /// </summary>
    public Tensor3? Start { get; init; }

    /// <summary>Called after each iteration, on the solving thread.</summary>
    public Action<Iteration>? OnIteration { get; init; }

    /// <summary>Stops an iterative solve with its last iterate. A direct solve has none, and throws instead.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>The most threads to use; null allows one for each core. The result does not depend on it.</summary>
    public int? MaxThreads
    {
        get;
        init => field = Setting.Require(value, value is null or > 0, nameof(MaxThreads), "at least 1");
    }

    /// <summary>A sparse A whose dense form has at most this many entries, 8 MB, takes the faster dense kernels.</summary>
    internal int SmallDenseEntries { get; init; } = 1 << 20;

    /// <summary>The most steps that may be spent on probing A's condition, which an error bound needs.</summary>
    internal int MostProbeSteps { get; init; } = ConditionProbe.MostSteps;

    /// <summary>The iterations that an earlier method took on this system. Reports count on from them.</summary>
    internal int EarlierIterations { get; init; }

    /// <summary>
    /// Told the iteration and the relative error whenever that is measured. Unlike an observer, it costs no copy of X.
    /// </summary>
    public Action<int, double>? OnProgress { get; init; }
}
