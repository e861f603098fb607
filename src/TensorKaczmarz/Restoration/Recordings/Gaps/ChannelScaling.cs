using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Brings some channels to mean 0 and deviation 1, so that no result depends on a unit or an offset.</summary>
/// <param name="Channels">Their places in a row.</param>
/// <param name="Centres">One for each.</param>
/// <param name="Scales">One for each, above 0.</param>
internal sealed record ChannelScaling(int[] Channels, double[] Centres, double[] Scales)
{
    /// <summary>The mean and the deviation of some values, whatever their size. That of equal values is exactly 0.</summary>
    public static (double Centre, double Scale) Measure(double[] values)
    {
        if (values.Length == 0)
        {
            return (double.NaN, double.NaN);
        }

        double centre = values[0] + values.Sum(value => (value / values.Length) - (values[0] / values.Length));
        return (centre, Entrywise.Norm(Array.ConvertAll(values, value => (value - centre) / Math.Sqrt(values.Length))));
    }

    /// <summary>A copy of these channels alone, with NaN for whatever is no usable number.</summary>
    public Excerpt Standardise(Excerpt rows)
    {
        var x = new Excerpt(rows.Rows, Channels.Length);
        for (int at = 0; at < Channels.Length; at++)
        {
            double centre = Centres[at];
            double[] series = Array.ConvertAll(rows.Channel(Channels[at]), value => value - centre);
            Series.Express(series, Scales[at]);
            x.SetChannel(at, series);
        }

        return x;
    }

    public double Restore(int at, double value) => Centres[at] + (Scales[at] * value);
}
