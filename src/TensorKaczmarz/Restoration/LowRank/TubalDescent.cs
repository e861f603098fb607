using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Minimises Σ loss(Y − X) over the known entries, plus the penalty of <see cref="TubalShrinkage"/> on X's singular values,
/// by Beck and Teboulle's accelerated proximal gradients with O'Donoghue and Candès's restarts. The loss is r²/2.
/// For robust data its slope falls as ζ²/r beyond a limit ζ, so that an outlier pulls the less the larger it is.
/// </summary>
internal sealed class TubalDescent : IDisposable
{
    // ζ, in noise levels. At 2, the two thresholds stand as in the tensor robust PCA of Lu and others. On generated tensors,
    // a little less let more spikes be found, and much less took large entries for spikes.
    private const double LimitInLevels = 1.8;

    // The step may grow by this factor at a time, up to this share of the longest that the last move's curvature allows.
    private const double StepGrowth = 1.3;
    private const double StepSafety = 0.7;

    // Robust data is cut off at this many times its median size, where the first level is measured.
    private const double FirstLimit = 10;

    private readonly Arena arena = new();
    private readonly TubalShrinker shrinker;
    private readonly TubalData data;
    private readonly double[] observed;
    private readonly int length;
    private readonly double knownShare;
    private double[] previous;
    private double[] next;
    private double step = 1;
    private int sinceRestart;

    public TubalDescent(TubalData data, TubalSetting setting)
    {
        this.data = data;
        Layout = new TubalLayout(data.Lengths, setting.TubeAxes);
        shrinker = new TubalShrinker(Layout, setting.Basis, arena);

        // Gaps pad the arrays to whole vectors, and leave room for kernels that read past the end.
        length = Ceiling.Multiple(Layout.Count, Simd.MostDoubles) + (4 * Simd.MostDoubles);
        observed = Zeros(length);
        observed.AsSpan(Layout.Count..length).Fill(double.NaN);
        Layout.ToTensor(data.Values, observed);
        Known = length - observed.AsSpan(0, length).Count(double.NaN);
        knownShare = (double)Known / Layout.Count;
        Estimate = Zeros(length);
        previous = Zeros(length);
        next = Zeros(length);
    }

    public TubalLayout Layout { get; }

    /// <summary>X, in the layout's order. The next step takes the array over.</summary>
    public double[] Estimate { get; private set; }

    public int Known { get; }

    public int Iterations { get; private set; }

    public int Rank => shrinker.Rank;

    /// <summary>X's degrees of freedom for each known entry.</summary>
    public double Load => shrinker.Freedom / Known;

    /// <summary>The RMS of the loss's slope over the known entries.</summary>
    public double Residual { get; private set; } = double.PositiveInfinity;

    /// <summary>The objective's slope in the last step, over the loss's own and √(known share). It is 0 at a minimum.</summary>
    public double Unrest { get; private set; }

    /// <summary>The level under which the rank would grow.</summary>
    public double EntryLevel { get; private set; }

    public bool IsRobust => data.IsRobust;

    public bool IsExact => Residual <= data.Tolerance;

    // Noise of deviation 1 on the known entries makes singular values up to this in the loss's gradient.
    private double GradientEdge => shrinker.NoiseEdge * Math.Sqrt(knownShare);

    /// <summary>Starts from zero, and measures the <see cref="EntryLevel"/>.</summary>
    public void StartCold()
    {
        Descend(momentum: 0, data.IsRobust ? FirstLimit : double.MaxValue);
        shrinker.Learn(next);
        shrinker.Shrink(next, new TubalShrinkage(double.PositiveInfinity, 1), widen: false);
        EntryLevel = shrinker.LargestDropped / GradientEdge;
    }

    /// <summary>Starts from an estimate in the array's order, and finds its singular vectors.</summary>
    public void StartFrom(double[] start, double level)
    {
        Layout.ToTensor(start, Estimate);
        Array.Copy(Estimate, previous, length);
        Array.Copy(Estimate, next, length);
        shrinker.Learn(next);
        shrinker.Shrink(next, new TubalShrinkage(level * GradientEdge, 1), widen: true);
    }

    /// <param name="level">The deviation of the noise that the penalty is set for.</param>
    /// <param name="learn">Whether a learned transform is brought up to date.</param>
    public void Step(double level, bool learn)
    {
        double momentum = sinceRestart / (sinceRestart + 3.0);
        double limit = data.IsRobust ? LimitInLevels * level : double.MaxValue;

        // Z = X + β·(X − X_before);  G = Z + t·slope(Y − Z)
        Descend(momentum, limit);
        if (learn)
        {
            shrinker.Learn(next);
        }

        // X_next = shrink(G)
        shrinker.Shrink(next, new TubalShrinkage(level * GradientEdge / knownShare, step * knownShare), widen: false);
        EntryLevel = shrinker.LargestDropped / (step * GradientEdge);

        Move move = Measure(momentum, limit);
        Residual = Math.Sqrt(move.SquaredSlope / Known);
        Unrest = move.Squared == 0 ? 0 : Math.Sqrt(move.Squared / (knownShare * move.SquaredSlope)) / step;
        sinceRestart = move.AlongMomentum < 0 ? 0 : sinceRestart + 1;

        // The loss curves only along the known entries, so a move that lies mostly in the gaps allows a step above 1.
        double longest = move.SquaredOnKnown > 0 ? move.Squared / move.SquaredOnKnown : 1;
        step = Math.Max(1, Math.Min(StepGrowth * step, StepSafety * Math.Min(longest, 1 / knownShare)));

        double[] spare = previous;
        previous = Estimate;
        Estimate = next;
        next = spare;
        Iterations++;
    }

    public void Dispose()
    {
        arena.Dispose();
        foreach (double[] array in (double[][])[observed, Estimate, previous, next])
        {
            ArrayPool<double>.Shared.Return(array);
        }
    }

    // A race makes one descent after another, and the collector would let their arrays pile up.
    private static double[] Zeros(int length)
    {
        double[] array = ArrayPool<double>.Shared.Rent(length);
        Array.Clear(array, 0, length);
        return array;
    }

    // r up to the limit, limit²/r beyond it, and 0 in a gap.
    [MethodImpl(Simd.Inline)]
    private static Vector<double> Slope(Vector<double> residual, Vector<double> limit)
    {
        Vector<double> size = Vector.Abs(residual);
        Vector<double> beyond = Vector.ConditionalSelect(Vector.GreaterThan(size, limit), limit * limit / residual, default);
        return Vector.ConditionalSelect(Vector.LessThanOrEqual(size, limit), residual, beyond);
    }

    [MethodImpl(Simd.Hot)]
    private void Descend(double momentum, double limit)
    {
        var limits = new Vector<double>(limit);
        for (int i = 0; i < length; i += Vector<double>.Count)
        {
            var x = new Vector<double>(Estimate, i);
            Vector<double> z = x + (momentum * (x - new Vector<double>(previous, i)));
            Vector<double> slope = Slope(new Vector<double>(observed, i) - z, limits);
            (z + (step * slope)).CopyTo(next, i);
        }
    }

    [MethodImpl(Simd.Hot)]
    private Move Measure(double momentum, double limit)
    {
        var limits = new Vector<double>(limit);
        Vector<double> squared = default;
        Vector<double> squaredOnKnown = default;
        Vector<double> alongMomentum = default;
        Vector<double> squaredSlope = default;
        for (int i = 0; i < length; i += Vector<double>.Count)
        {
            var x = new Vector<double>(Estimate, i);
            var y = new Vector<double>(observed, i);
            var moved = new Vector<double>(next, i);
            Vector<double> move = moved - x - (momentum * (x - new Vector<double>(previous, i)));
            Vector<double> slope = Slope(y - moved, limits);
            squared += move * move;
            squaredOnKnown += Vector.AndNot(move * move, Vector.IsNaN(y));
            alongMomentum += move * (moved - x);
            squaredSlope += slope * slope;
        }

        return new Move(Vector.Sum(squared), Vector.Sum(squaredOnKnown), Vector.Sum(alongMomentum), Vector.Sum(squaredSlope));
    }

    /// <summary>With D = X_next − Z: ‖D‖², its part on the known entries, ⟨D, X_next − X⟩, and ‖slope‖² at X_next.</summary>
    private readonly record struct Move(double Squared, double SquaredOnKnown, double AlongMomentum, double SquaredSlope);
}
