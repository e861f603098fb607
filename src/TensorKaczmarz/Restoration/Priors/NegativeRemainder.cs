using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Clears what a restoration has left below zero. Cutting it off would add light, most of all around a star that lies between
/// pixels, so each negative value is paid for by the positive ones near it.
/// </summary>
internal static class NegativeRemainder
{
    // A dark ring lies about this near to its star.
    private const int Reach = 2;

    public static void Clear(DataLines data)
    {
        // The caller's values have begun to change, so it is too late to cancel.
        using Cancellation.Scope unwatched = Cancellation.Watch(CancellationToken.None);
        using var arena = new Arena();
        var plane = new FramedPlane(data.Size, arena);
        int[] near = plane.Box(Enumerable.Range(0, 3).Where(axis => data.Size[axis] > 1), Reach);
        for (int channel = 0; channel < data.Channels; channel++)
        {
            Workers.For(data.Count, data.Points, channel, (channel, line) => data.Read(channel, line, 0, plane.Line(line)));
            Settle(plane.Values, near);
            Workers.For(data.Count, data.Points, channel, (channel, line) => data.Write(channel, line, plane.Line(line)));
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Settle(Span<double> values, int[] near)
    {
        for (int place = 0; place < values.Length; place++)
        {
            if (!(values[place] < 0))
            {
                continue;
            }

            double light = 0;
            foreach (int offset in near)
            {
                light += values[place + offset] > 0 ? values[place + offset] : 0;
            }

            double kept = Math.Max(0, 1 + (values[place] / light));
            values[place] = 0;
            foreach (int offset in near)
            {
                values[place + offset] *= values[place + offset] > 0 ? kept : 1;
            }
        }
    }
}
