using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// One run of <see cref="BoundedSolver"/>. An entry of X is free if it lies strictly between the bounds,
/// and held if it lies on one but is pulled away from it.
/// </summary>
internal sealed class BoundedProcess : IProcess, IErrorGauge
{
    // A projected search tries so many lengths, each this many times shorter than the last. Every try costs a product with A.
    private const int Backtracks = 4;
    private const double BacktrackFactor = 3;

    // A hair past the first bound, so that the entry which meets it lands on it exactly.
    private const double Overshoot = 1 + (4 * Precision.Epsilon);

    private readonly WorkingOperator a;
    private readonly Spectrum b;
    private readonly double lower;
    private readonly double upper;
    private readonly ConditionProbe probe;

    // D: one factor for each horizontal slice of X.
    private readonly double[] scaling;

    // Bounds apply to entries, so X is kept as a tensor, and copied to its working form after each move.
    private readonly Tensor3 x;
    private readonly Spectrum workingX;

    // R = B − A∗X and G = Aᵀ∗R
    private readonly Spectrum residual;
    private readonly Tensor3 descent;

    // P and A∗P
    private readonly Tensor3 direction;
    private readonly Spectrum image;

    // Scratch, in the shape of X.
    private readonly Tensor3 trial;
    private readonly Spectrum spare;

    // ‖D·G‖² over the free entries at the last step, or 0 if the conjugate directions start afresh.
    private double previousFreePull;

    public BoundedProcess(WorkingOperator a, Spectrum b, Spectrum workingX, double lower, double upper, ConditionProbe probe)
    {
        this.a = a;
        this.b = b;
        this.workingX = workingX;
        this.lower = lower;
        this.upper = upper;
        this.probe = probe;

        residual = b.Like(a.Arena);
        image = b.Like(a.Arena);
        spare = workingX.Like(a.Arena);
        x = a.Export(workingX);
        trial = x.Clone();
        descent = x.Clone();
        direction = 0 * x;
        scaling = probe.Scaling ?? [.. Enumerable.Repeat(1.0, x.Rows)];

        // The start may lie outside the bounds.
        ClampedStep(0, x);
        RecomputeResidual();
    }

    public Spectrum C => workingX;

    public Tensor3 Solution => x.Clone();

    public IErrorGauge Gauge => this;

    public bool MovesXAtOnce => true;

    public IReadOnlyList<string> Notes =>
        probe.ShowsLostRank ? ["A is rank-deficient to working precision, so X may be one of many solutions."] : [];

    // For a strongly convex misfit, the projected gradient bounds the error as the plain one does without bounds.
    public double Measure(Spectrum current, double goal)
    {
        RecomputeResidual();
        (double freePull, double heldPull) = SquaredPulls();
        double projectedGradient = Math.Sqrt(freePull + heldPull);
        return probe.BoundError(projectedGradient, double.PositiveInfinity, goal, x.FrobeniusNorm());
    }

    public bool Step(int stalls)
    {
        // Dostál's proportioning: entries leave their bounds only once they pull harder than the free ones, which avoids zigzags.
        (double freePull, double heldPull) = SquaredPulls();
        bool release = heldPull > freePull;

        // P ← D²·G + β·P
        bool restart = release || previousFreePull == 0;
        double beta = restart ? 0 : freePull / previousFreePull;
        double toFirstBound = UpdateDirection(beta, release);

        // Without bounds, the best length is ⟨G, P⟩ / ‖A∗P‖².
        Multiply(direction, image);
        double slope = descent.InnerProduct(direction);
        double curvature = Math.Pow(image.Norm(), 2);
        double bestLength = slope / curvature;
        if (!double.IsFinite(bestLength) || bestLength <= 0)
        {
            // If even the steepest descent gains nothing, more steps are futile.
            previousFreePull = 0;
            return beta == 0;
        }

        if (bestLength < toFirstBound)
        {
            previousFreePull = release ? 0 : freePull;
            MoveAlongDirection(bestLength);
            return false;
        }

        // A bound is in the way, so the free entries change and the old directions are of no more use.
        previousFreePull = 0;
        double gainAtFirstBound = toFirstBound * (slope - (toFirstBound * curvature / 2));
        if (!TryMovePastBound(bestLength, toFirstBound, gainAtFirstBound))
        {
            MoveAlongDirection(toFirstBound * Overshoot);
        }

        return false;
    }

    // Returns the length of the step along the new direction at which the first entry meets a bound.
    private double UpdateDirection(double beta, bool release)
    {
        int sliceLength = x.Columns * x.Depth;
        double toFirstBound = double.PositiveInfinity;
        for (int i = 0; i < x.Values.Length; i++)
        {
            bool mayMove = IsFree(i) || (release && IsHeld(i));
            double pull = mayMove ? Math.Pow(scaling[i / sliceLength], 2) * descent.Values[i] : 0;
            double move = pull + (beta * direction.Values[i]);
            direction.Values[i] = move;
            if (move != 0)
            {
                double bound = move > 0 ? upper : lower;
                toFirstBound = Math.Min(toFirstBound, (bound - x.Values[i]) / move);
            }
        }

        return toFirstBound;
    }

    private void MoveAlongDirection(double length)
    {
        ClampedStep(length, x);
        residual.Add(image, -length);
        UpdateDescent();
    }

    // Tries longer steps, clipped to the bounds, for one that gains more than stopping at the first bound does.
    private bool TryMovePastBound(double length, double toFirstBound, double gainAtFirstBound)
    {
        using Arena arena = Arena.Borrow();
        Spectrum change = image.Like(arena);
        for (int attempt = 0; attempt < Backtracks && length > toFirstBound; attempt++)
        {
            // S = clamp(X + length·P) − X
            ClampedStep(length, trial);
            Entrywise.Add(trial.Values, x.Values, -1);
            Multiply(trial, change);

            // ½‖R‖² falls by ⟨G, S⟩ − ½‖A∗S‖².
            double gain = descent.InnerProduct(trial) - (Math.Pow(change.Norm(), 2) / 2);
            if (gain > gainAtFirstBound)
            {
                ClampedStep(length, x);
                residual.Add(change, -1);
                UpdateDescent();
                return true;
            }

            length /= BacktrackFactor;
        }

        return false;
    }

    private bool IsFree(int i) => x.Values[i] > lower && x.Values[i] < upper;

    private bool IsHeld(int i) => !IsFree(i) && HasRoomToDescend(i);

    private bool HasRoomToDescend(int i) => descent.Values[i] > 0 ? x.Values[i] < upper : x.Values[i] > lower;

    // ‖D·G‖² over the free entries, and over the held ones.
    private (double Free, double Held) SquaredPulls()
    {
        int sliceLength = x.Columns * x.Depth;
        double free = 0;
        double held = 0;
        for (int i = 0; i < x.Values.Length; i++)
        {
            double pull = scaling[i / sliceLength] * descent.Values[i];
            if (IsFree(i))
            {
                free += pull * pull;
            }
            else if (IsHeld(i))
            {
                held += pull * pull;
            }
        }

        return (free, held);
    }

    // target ← clamp(X + length·P)
    private void ClampedStep(double length, Tensor3 target)
    {
        for (int i = 0; i < x.Values.Length; i++)
        {
            target.Values[i] = Math.Clamp(x.Values[i] + (length * direction.Values[i]), lower, upper);
        }
    }

    // product ← A∗factor
    private void Multiply(Tensor3 factor, Spectrum product)
    {
        a.Import(factor, spare);
        a.Multiply(spare, product);
    }

    // R ← B − A∗X
    private void RecomputeResidual()
    {
        a.Import(x, workingX);
        a.Misfit(workingX, b, residual);
        residual.CopyTo(residual, -1);
        UpdateDescent();
    }

    // G ← Aᵀ∗R
    private void UpdateDescent()
    {
        a.Import(x, workingX);
        a.MultiplyAdjoint(residual, spare);
        a.Export(spare, descent);
    }
}
