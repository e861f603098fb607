using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>The level of a channel, and its overall slope along each of the three axes.</summary>
internal sealed class Trend
{
    private readonly int[] size;
    private readonly double center;
    private readonly double[] slopes = new double[3];

    /// <param name="data">The values.</param>
    /// <param name="channel">Which of them.</param>
    /// <param name="center">The level at the middle of the grid.</param>
    /// <param name="range">A unit for the values, in which their sums cannot overflow.</param>
    [MethodImpl(Simd.Hot)]
    public Trend(DataLines data, int channel, double center, double range)
    {
        size = data.Size;
        this.center = center;

        // On a full grid the least-squares slopes separate: Σ offset·value / Σ offset².
        using Arena arena = Arena.Borrow();
        Span<double> values = arena.Take(data.Width);
        Span<double> moments = [0, 0, 0];
        double scale = 1 / range;
        double firstOffset = Offset(2, 0);
        for (int line = 0; line < data.Count; line++)
        {
            data.Read(channel, line, 0, values);
            double sum = 0;
            double moment = 0;
            for (int i = 0; i < values.Length; i++)
            {
                double value = (values[i] - center) * scale;
                sum += value;
                moment += value * (firstOffset + i);
            }

            moments[0] += sum * Offset(0, line / size[1]);
            moments[1] += sum * Offset(1, line % size[1]);
            moments[2] += moment;
        }

        // Σ offset² = points·(n² − 1)/12
        for (int axis = 0; axis < 3; axis++)
        {
            double length = size[axis];
            slopes[axis] = length == 1 ? 0 : 12 * moments[axis] / data.Points / ((length * length) - 1) * range;
        }
    }

    /// <summary>The rise from one point of a line to the next.</summary>
    public double Slope => slopes[2];

    public double At(int line, int left) => At(line / size[1], line % size[1], left);

    /// <summary>At any place, even outside the data.</summary>
    public double At(double layer, double row, double column) =>
        center + (slopes[0] * Offset(0, layer)) + (slopes[1] * Offset(1, row)) + (slopes[2] * Offset(2, column));

    /// <summary>The rise over a move along the three axes.</summary>
    public double RiseOver(double[] move) => (slopes[0] * move[0]) + (slopes[1] * move[1]) + (slopes[2] * move[2]);

    private double Offset(int axis, double index) => index - ((size[axis] - 1) / 2.0);
}
