using System.Collections;
using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>A smooth first guess at values that are missing, from which a restoration starts.</summary>
internal static class HoleGuess
{
    // Enough to smooth the seams that filling from the rim leaves.
    private const int Sweeps = 12;

    /// <summary>From the rim inwards, each hole takes the mean of its neighbours. With no known value they stay NaN.</summary>
    /// <param name="plane">It is NaN at the holes.</param>
    /// <param name="holes">Their places.</param>
    [MethodImpl(Simd.Hot)]
    public static void Fill(FramedPlane plane, List<int> holes)
    {
        Span<double> values = plane.Values;
        var waiting = new BitArray(values.Length);
        var order = new List<int>(holes.Count);
        foreach (int place in holes)
        {
            waiting[place] = double.IsNaN(MeanAround(values, place, plane.Steps));
            if (!waiting[place])
            {
                order.Add(place);
            }
        }

        for (int i = 0; i < order.Count; i++)
        {
            values[order[i]] = MeanAround(values, order[i], plane.Steps);
            foreach (int step in plane.Steps)
            {
                Enlist(order[i] - step, waiting, order);
                Enlist(order[i] + step, waiting, order);
            }
        }

        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            Cancellation.Check();
            foreach (int place in holes)
            {
                values[place] = MeanAround(values, place, plane.Steps);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Enlist(int place, BitArray waiting, List<int> order)
    {
        if (waiting[place])
        {
            waiting[place] = false;
            order.Add(place);
        }
    }

    // NaN if no neighbour has a value.
    [MethodImpl(Simd.Hot)]
    private static double MeanAround(ReadOnlySpan<double> values, int place, int[] steps)
    {
        double sum = 0;
        int count = 0;
        foreach (int step in steps)
        {
            for (int beside = place - step; beside <= place + step; beside += 2 * step)
            {
                if (!double.IsNaN(values[beside]))
                {
                    sum += values[beside];
                    count++;
                }
            }
        }

        return sum / count;
    }
}
