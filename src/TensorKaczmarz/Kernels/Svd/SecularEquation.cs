using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// The roots of f(σ²) = 1 + Σ z_j²/(d_j² − σ²), for 0 = d₀ &lt; d₁ &lt; ⋯ ≤ 1. One lies after each pole d_j. It is found as
/// an offset μ = σ² − d² from the nearer pole, which keeps every d_j² − σ² accurate. The steps are Ren-Cang Li's.
/// </summary>
internal readonly ref struct SecularEquation(ReadOnlySpan<double> poles, ReadOnlySpan<double> weights)
{
    // The models converge in about four steps. After this many, only bisection is trusted, which cannot fail.
    private const int MostModelSteps = 40;

    // f counts as zero within this share of the sum of its terms' sizes.
    private const double Tolerance = 2 * Precision.Epsilon;

    // A step that leaves more than this share of f, with the same sign, makes way for the other model.
    private const double SlowProgress = 0.1;

    private readonly ReadOnlySpan<double> poles = poles;

    // z_j²
    private readonly ReadOnlySpan<double> weights = weights;

    /// <summary>The root σ after the given pole. Fills <paramref name="gaps"/> with each d_j² − σ².</summary>
    [MethodImpl(Simd.Hot)]
    public double Root(int index, Span<double> gaps)
    {
        int origin = index;
        MeasureFrom(origin, gaps);
        double offset;
        if (index == poles.Length - 1)
        {
            offset = Search(gaps, origin, neighbour: origin - 1, limit: TotalWeight());
        }
        else if (Evaluate(gaps, origin, gaps[index + 1] / 2).Value >= 0)
        {
            offset = Search(gaps, origin, neighbour: origin + 1, limit: gaps[index + 1] / 2);
        }
        else
        {
            origin++;
            MeasureFrom(origin, gaps);
            offset = Search(gaps, origin, neighbour: index, limit: gaps[index] / 2);
        }

        foreach (ref double gap in gaps)
        {
            gap -= offset;
        }

        return Math.Sqrt((poles[origin] * poles[origin]) + offset);
    }

    // The root of constant − own/μ + other/(distance − μ) between its two poles, or else the one beyond them.
    [MethodImpl(Simd.Inline)]
    private static double ModelRoot(double constant, double own, double other, double distance, bool between)
    {
        // constant·μ² − p·μ + q = 0, by whichever formula does not cancel.
        double p = (constant * distance) + own + other;
        double q = own * distance;
        double root = Math.Sqrt(Math.Abs((p * p) - (4 * constant * q)));
        double signedRoot = between ? root : -root;
        return p > 0 == between ? 2 * q / (p + signedRoot) : (p - signedRoot) / (2 * constant);
    }

    // Σ w/(δ − μ) and its slope.
    [MethodImpl(Simd.Inline)]
    private static (double Value, double Slope) Sum(ReadOnlySpan<double> distances, ReadOnlySpan<double> weights, double offset)
    {
        Vector<double> values = default;
        Vector<double> slopes = default;
        int j = 0;
        for (; j <= distances.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            Vector<double> reciprocals = Vector<double>.One / (new Vector<double>(distances[j..]) - Vector.Create(offset));
            Vector<double> terms = new Vector<double>(weights[j..]) * reciprocals;
            values += terms;
            slopes += terms * reciprocals;
        }

        double value = 0;
        double slope = 0;
        for (; j < distances.Length; j++)
        {
            double reciprocal = 1 / (distances[j] - offset);
            double term = weights[j] * reciprocal;
            value += term;
            slope += term * reciprocal;
        }

        return (value + Vector.Sum(values), slope + Vector.Sum(slopes));
    }

    // The offset lies between zero and the limit. f rises with it, so each value of f narrows that interval.
    [MethodImpl(Simd.Hot)]
    private double Search(ReadOnlySpan<double> distances, int origin, int neighbour, double limit)
    {
        double low = Math.Min(0, limit);
        double high = Math.Max(0, limit);
        double offset = limit;
        double lastValue = 0;
        bool keepsOwnWeight = true;
        for (int step = 0; ; step++)
        {
            Terms f = Evaluate(distances, origin, offset);
            if (Math.Abs(f.Value) <= Tolerance * f.Size)
            {
                return offset;
            }

            if (f.Value > 0)
            {
                high = offset;
            }
            else
            {
                low = offset;
            }

            if (f.Value * lastValue > 0 && Math.Abs(f.Value) > SlowProgress * Math.Abs(lastValue))
            {
                keepsOwnWeight = !keepsOwnWeight;
            }

            double next = Propose(f, weights[origin], distances[neighbour], offset, keepsOwnWeight);
            if (step >= MostModelSteps || !(low < next && next < high))
            {
                next = (low + high) / 2;
            }

            // No double is left inside the interval.
            if (!(low < next && next < high))
            {
                return offset;
            }

            lastValue = f.Value;
            offset = next;
        }
    }

    // Models f, in value and slope, by a pole at the origin and one at its neighbour. The poles behind the origin are lent to
    // the neighbour, so that the origin keeps its own weight, or else to the origin.
    [MethodImpl(Simd.Inline)]
    private static double Propose(in Terms f, double weight, double distance, double offset, bool keepsOwnWeight)
    {
        double slopeBehind = offset > 0 ? f.SlopeBelow : f.SlopeAbove;
        double slopeAhead = offset > 0 ? f.SlopeAbove : f.SlopeBelow;
        double ownSlope = keepsOwnWeight ? 0 : slopeBehind;
        double otherSlope = keepsOwnWeight ? slopeAhead + slopeBehind : slopeAhead;
        double gap = distance - offset;

        double own = weight + (ownSlope * offset * offset);
        double other = otherSlope * gap * gap;
        double constant = 1 + f.Below + f.Above + (ownSlope * offset) - (otherSlope * gap);
        return ModelRoot(constant, own, other, distance, between: distance > 0 == offset > 0);
    }

    [MethodImpl(Simd.Hot)]
    private Terms Evaluate(ReadOnlySpan<double> distances, int origin, double offset)
    {
        (double below, double slopeBelow) = Sum(distances[..origin], weights, offset);
        (double above, double slopeAbove) = Sum(distances[(origin + 1)..], weights[(origin + 1)..], offset);
        return new Terms(below, -weights[origin] / offset, above, slopeBelow, slopeAbove);
    }

    // δ_j = d_j² − d², in the form that does not cancel.
    [MethodImpl(Simd.Inline)]
    private void MeasureFrom(int origin, Span<double> distances)
    {
        double pole = poles[origin];
        for (int j = 0; j < poles.Length; j++)
        {
            distances[j] = (poles[j] - pole) * (poles[j] + pole);
        }
    }

    // The last root lies within ‖z‖² of its pole.
    private double TotalWeight()
    {
        double total = 0;
        foreach (double weight in weights)
        {
            total += weight;
        }

        return total;
    }

    /// <summary>The terms of f for the poles below the origin, for the origin, and for those above it.</summary>
    private readonly record struct Terms(double Below, double Own, double Above, double SlopeBelow, double SlopeAbove)
    {
        public double Value => 1 + Below + Above + Own;

        public double Size => 1 - Below + Above + Math.Abs(Own);
    }
}
