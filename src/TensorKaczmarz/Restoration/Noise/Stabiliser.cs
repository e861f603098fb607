using System.Runtime.CompilerServices;
using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Bends values so that noise which grows with brightness becomes even, at its overall level: u = ∫ dx / factor(x).
/// For photon noise that is Anscombe's transform.
/// </summary>
internal sealed class Stabiliser
{
    // A brightness without noise would be stretched without limit.
    private const double LeastFactor = 1e-3;

    private readonly double[] brightnesses;
    private readonly double[] factors;
    private readonly double[] bent;

    /// <param name="model">Its growth has at least one point.</param>
    public Stabiliser(NoiseModel model)
    {
        brightnesses = [.. model.Growth.Select(point => point.Brightness)];
        factors = [.. model.Growth.Select(point => Math.Max(point.Factor, LeastFactor))];
        bent = new double[factors.Length];
        for (int i = 1; i < bent.Length; i++)
        {
            bent[i] = bent[i - 1] + (2 * (brightnesses[i] - brightnesses[i - 1]) / (factors[i - 1] + factors[i]));
        }
    }

    public void Bend(GridView data) => Map(data, Bend);

    public void Unbend(GridView data) => Map(data, Unbend);

    // Between two points the factor's square is linear, which integrates to 2·Δx / (first factor + last factor).
    [MethodImpl(Simd.Hot)]
    public double Bend(double value)
    {
        int i = Below(brightnesses, value);
        double along = value - brightnesses[i];
        double factor = Math.Sqrt((factors[i] * factors[i]) + (Slope(i, along) * along));
        return bent[i] + (2 * along / (factors[i] + factor));
    }

    [MethodImpl(Simd.Hot)]
    public double Unbend(double value)
    {
        int i = Below(bent, value);
        double along = value - bent[i];
        return brightnesses[i] + (along * (factors[i] + (Slope(i, along) * along / 4)));
    }

    private static int Below(double[] points, double value)
    {
        int i = 0;
        while (i + 1 < points.Length && points[i + 1] <= value)
        {
            i++;
        }

        return i;
    }

    private static void Map(GridView data, Func<double, double> change)
    {
        var lines = new DataLines(data);
        var values = new double[lines.Width];
        for (int channel = 0; channel < lines.Channels; channel++)
        {
            for (int line = 0; line < lines.Count; line++)
            {
                lines.Read(channel, line, 0, values);
                lines.Write(channel, line, Array.ConvertAll(values, value => change(value)));
            }
        }
    }

    // Of the factor's square, which is level beyond the first and the last point.
    private double Slope(int i, double along)
    {
        if (along < 0 || i + 1 == factors.Length)
        {
            return 0;
        }

        return ((factors[i + 1] * factors[i + 1]) - (factors[i] * factors[i])) / (brightnesses[i + 1] - brightnesses[i]);
    }
}
