using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// A shape to look for: a core of a few points that stands above or below its neighbours. Its height is the step from them to
/// the core, and its flank the next step outwards. What has passed through a blur has a flank in proportion to its height.
/// </summary>
/// <param name="Core">The offsets of the core.</param>
/// <param name="Inner">Those of its neighbours.</param>
/// <param name="Outer">Those of the point beyond each neighbour.</param>
/// <param name="NeedsAll">Whether no neighbour may be missing. A ring round a point can spare some, as at a border.</param>
internal sealed record SpikeProbe(int[] Core, int[] Inner, int[] Outer, bool NeedsAll = true)
{
    private const int WidestCore = 3;

    /// <summary>A ring round a point, and then cuts of each width in each direction that these axes span.</summary>
    public static SpikeProbe[] AllOn(FramedPlane plane, int[] axes)
    {
        int[] ring = [.. plane.Box(axes, reach: 1).Where(offset => offset != 0)];
        IEnumerable<SpikeProbe> cuts =
            from step in ring
            where step > 0
            from width in Enumerable.Range(1, WidestCore)
            select new SpikeProbe(
                [.. Enumerable.Range(0, width).Select(i => i * step)],
                [-step, width * step],
                [-2 * step, (width + 1) * step]
            );
        return [new SpikeProbe([0], ring, [.. ring.Select(offset => 2 * offset)], NeedsAll: false), .. cuts];
    }

    /// <summary>The least step from a neighbour to the core, upwards for a sign of 1. It is 0 if there is no spike.</summary>
    [MethodImpl(Simd.Inline)]
    public double Height(ReadOnlySpan<double> values, int place, double sign)
    {
        double lowest = double.PositiveInfinity;
        foreach (int offset in Core)
        {
            lowest = Math.Min(lowest, sign * values[place + offset]);
        }

        double highest = double.NegativeInfinity;
        foreach (int offset in Inner)
        {
            double beside = sign * values[place + offset];
            if (beside >= lowest || (NeedsAll && double.IsNaN(beside)))
            {
                return 0;
            }

            highest = beside > highest ? beside : highest;
        }

        return double.IsFinite(lowest - highest) ? lowest - highest : 0;
    }

    /// <summary>The greatest step from a neighbour outwards. It is infinite if that cannot be told.</summary>
    [MethodImpl(Simd.Hot)]
    public double Flank(ReadOnlySpan<double> values, int place)
    {
        double flank = 0;
        int known = 0;
        for (int i = 0; i < Inner.Length; i++)
        {
            double step = Math.Abs(values[place + Inner[i]] - values[place + Outer[i]]);
            flank = step > flank ? step : flank;
            known += double.IsNaN(step) ? 0 : 1;
        }

        int needed = Inner.Length > 2 ? 2 : 1;
        return known < needed ? double.PositiveInfinity : flank;
    }
}
