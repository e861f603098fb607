using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Where a channel was clipped. A value at or beyond either level is only a limit on the truth.</summary>
/// <param name="Lower">−∞ if nothing was clipped from below. Black is not: that the scene is not negative says as much.</param>
/// <param name="Upper">∞ if nothing was clipped from above.</param>
/// <param name="Least">The least value.</param>
internal readonly record struct ClipLevels(double Lower, double Upper, double Least)
{
    // Compression makes a clipped area ripple by up to this many times its noise floor. For rounding that is under one step.
    private const double Ripple = 3;

    // Noise thins out towards its extreme. A pile there has a few values more than this many times those of the next level.
    private const int PileOverNext = 3;
    private const int LeastPile = 3;

    public bool ClipsAny => double.IsFinite(Lower) || double.IsFinite(Upper);

    /// <summary>From the range of the file, or else from a pile at the extreme, as when 12 bits are stored in 16.</summary>
    public static ClipLevels Of(FramedPlane plane, NamedArray source)
    {
        (Extreme top, Extreme bottom, bool isDrawn) = Survey(plane);
        (double lowest, double highest) = source.Range ?? (double.NegativeInfinity, double.PositiveInfinity);
        double ripple = Ripple * source.NoiseFloor;
        double least = -bottom.Value;
        bool pilesAtTop = top.IsPile && !isDrawn;

        double upper = pilesAtTop ? top.Value : double.PositiveInfinity;
        upper = top.Value >= highest - ripple ? highest - ripple : upper;

        // A pile at the bottom alone is more often a background that was blanked.
        bool isClippedBelow = least < 0 && (least <= lowest || (pilesAtTop && bottom.IsPile));
        return new ClipLevels(isClippedBelow ? least : double.NegativeInfinity, upper, least);
    }

    // In a drawing most values equal their neighbour, and a flat top is just one more flat area.
    [MethodImpl(Simd.Hot)]
    private static (Extreme Top, Extreme Bottom, bool IsDrawn) Survey(FramedPlane plane)
    {
        var top = new Extreme();
        var bottom = new Extreme();
        long known = 0;
        long repeats = 0;
        for (int line = 0; line < plane.Lines; line++)
        {
            double before = double.NaN;
            foreach (double value in plane.Line(line))
            {
                top.Add(value);
                bottom.Add(-value);
                known += double.IsNaN(value) ? 0 : 1;
                repeats += value == before ? 1 : 0;
                before = value;
            }
        }

        return (top, bottom, 3 * (repeats - top.Count) > 2 * (known - top.Count));
    }

    /// <summary>The two greatest values so far, and how often each occurs.</summary>
    private struct Extreme()
    {
        private double next = double.NegativeInfinity;
        private long nextCount;

        public double Value { get; private set; } = double.NegativeInfinity;

        public long Count { get; private set; }

        public readonly bool IsPile => nextCount > 0 && Count >= LeastPile + (PileOverNext * nextCount);

        [MethodImpl(Simd.Inline)]
        public void Add(double value)
        {
            if (!(value >= next))
            {
                return;
            }

            if (value > Value)
            {
                next = Value;
                nextCount = Count;
                Value = value;
                Count = 1;
            }
            else if (value == Value)
            {
                Count++;
            }
            else
            {
                nextCount = value == next ? nextCount + 1 : 1;
                next = value;
            }
        }
    }
}
