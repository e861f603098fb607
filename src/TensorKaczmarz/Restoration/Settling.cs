using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Tells when a restoration has stopped changing, from a scattering of its points.</summary>
internal sealed class Settling
{
    // A run ends when a step changes the scene by this share of its typical gradient, or the margin by this share of the noise.
    private const double SceneSettled = 0.004;
    private const double MarginSettled = 0.25;

    // With little noise a run goes further: the gradient counts as at most this many times its geometric mean with the noise.
    private const double MostGradientOverMean = 3;

    private const int WatchedPoints = 1 << 14;

    // Multiples of the golden ratio never fall into step with the rows of the data.
    private const double GoldenRatio = 0.6180339887498949;

    private readonly FloatBuffer[] planes;
    private readonly int[] places;
    private readonly float[] previous;
    private readonly double goal;
    private int measures;
    private double firstChange;
    private double change;

    private Settling(FloatBuffer[] planes, int[] places, double goal)
    {
        this.planes = planes;
        this.places = places;
        this.goal = goal;
        previous = new float[planes.Length * places.Length];
    }

    // The first measure has nothing to compare with, and the second sets the scale of the progress.
    public bool HasSettled => measures > 2 && change <= goal;

    /// <summary>Roughly the share of the iterations that are done. The change falls ever more slowly, hence the square.</summary>
    public double Progress =>
        firstChange > change ? Math.Pow(Math.Log(firstChange / change) / Math.Log(firstChange / goal), 2) : 0;

    /// <summary>Watches x within the data, at the points that count if there are any.</summary>
    public static Settling OfScene(SceneGrid grid, FloatBuffer[] scene, SceneModel model, Func<int, bool> counts)
    {
        double gradient = Math.Min(model.Gradient, MostGradientOverMean * Math.Sqrt(model.Noise * model.Gradient));
        int[] places = Scatter(grid, outside: false, counts);
        places = places is [] ? Scatter(grid, outside: false, _ => true) : places;
        return new Settling(scene, places, SceneSettled * gradient);
    }

    /// <summary>Watches H·x just outside the data.</summary>
    public static Settling OfMargin(SceneGrid grid, FloatBuffer[] blurred, SceneModel model) =>
        new(blurred, Scatter(grid, outside: true, _ => true), MarginSettled * model.Noise);

    /// <summary>Takes the root-mean-square change since the last call.</summary>
    [MethodImpl(Simd.Hot)]
    public void Measure()
    {
        double sum = 0;
        for (int component = 0; component < planes.Length; component++)
        {
            ReadOnlySpan<float> plane = planes[component].Span;
            Span<float> before = previous.AsSpan(component * places.Length, places.Length);
            for (int i = 0; i < places.Length; i++)
            {
                float step = plane[places[i]] - before[i];
                sum += step * step;
                before[i] = plane[places[i]];
            }
        }

        if (!double.IsFinite(sum))
        {
            throw new ArithmeticException("The restoration overflowed. Give a larger strength.");
        }

        change = Math.Sqrt(sum / places.Length);
        measures++;
        if (measures == 2)
        {
            firstChange = change;
        }
    }

    // Evenly scattered points of the data, or those points moved to just outside each of its borders in turn.
    [MethodImpl(Simd.Hot)]
    private static int[] Scatter(SceneGrid grid, bool outside, Func<int, bool> counts)
    {
        int[] size = grid.Blur.DataSize;
        int[] axes = grid.Blur.Axes;
        int points = size[0] * size[1] * size[2];
        var places = new int[Math.Min(WatchedPoints, points)];
        int kept = 0;
        for (int i = 0; i < places.Length; i++)
        {
            double jitter = i * GoldenRatio % 1;
            int point = Math.Min(points - 1, (int)((i + jitter) * points / places.Length));
            int[] index = Blur.IndexOf(point, size);
            if (outside && axes.Length > 0)
            {
                int axis = axes[i / 2 % axes.Length];
                index[axis] = i % 2 == 0 ? size[axis] : grid.Size[axis] - 1;
            }

            places[kept] = grid.Fft.LineStart((index[0] * grid.Fft.Rows) + index[1]) + index[2];
            kept += counts(point) ? 1 : 0;
        }

        return places[..kept];
    }
}
