using ScottPlot;
using TensorKaczmarz.IO;
using static TensorKaczmarz.Cli.Panels;
using Range = System.Range;

namespace TensorKaczmarz.Cli;

/// <summary>A stretch of each channel before and after, and beside it what was removed, on a scale of its own.</summary>
internal static class TraceChart
{
    private const int MarkerSize = 3;

    public static void Save(OutputFile output, Traces before, Traces after, bool withRemoved)
    {
        int channels = before.Names.Length;
        int across = withRemoved ? 2 : 1;
        Multiplot figure = Grid(channels, across);
        Range stretch = BestStretch(before, (channel, row) => !double.IsNaN(before.Values[channel][row]));
        double[] times = TimesOf(before, stretch);
        for (int channel = 0; channel < channels; channel++)
        {
            double[] noisy = before.Values[channel][stretch];
            double[] clean = after.Values[channel][stretch];
            Plot both = figure.Subplots.GetPlot(channel * across);
            Draw(both, times, noisy, Colors.Gray.WithAlpha(0.6), width: 1);
            Draw(both, times, clean, Colors.DarkOrange, width: 1.5f);
            Frame(both, $"{before.Names[channel]}: before (grey) and after (orange)", times, Extent([.. noisy, .. clean]));
            if (withRemoved)
            {
                Plot removed = figure.Subplots.GetPlot((channel * across) + 1);
                double[] difference = [.. noisy.Zip(clean, (first, second) => first - second)];
                Draw(removed, times, difference, Colors.SteelBlue, width: 1);
                Frame(removed, $"{before.Names[channel]}: removed", times, Extent(difference));
            }
        }

        Write(output, figure, before, across);
    }

    /// <summary>The stretch with the most new values. The scale is that of the result, which a spike would flatten.</summary>
    public static void SaveFilled(OutputFile output, Traces before, Traces after)
    {
        bool IsNew(int channel, int row) =>
            double.IsFinite(after.Values[channel][row]) && after.Values[channel][row] != before.Values[channel][row];

        Multiplot figure = Grid(before.Names.Length, across: 1);
        Range stretch = BestStretch(before, IsNew);
        double[] times = TimesOf(before, stretch);
        for (int channel = 0; channel < before.Names.Length; channel++)
        {
            double[] whole = after.Values[channel][stretch];
            int[] changed = [.. Enumerable.Range(0, whole.Length).Where(at => IsNew(channel, stretch.Start.Value + at))];
            Plot plot = figure.Subplots.GetPlot(channel);
            Draw(plot, times, whole, Colors.DarkOrange, width: 1);
            Draw(plot, times, [.. whole.Select((value, at) => changed.Contains(at) ? double.NaN : value)], Colors.DimGray, 1.5f);
            Coordinates[] points = [.. changed.Select(at => new Coordinates(times[at], whole[at]))];
            plot.Add.Markers(points, MarkerShape.FilledCircle, MarkerSize, Colors.DarkOrange);
            Frame(plot, $"{before.Names[channel]}: known (grey) and filled (orange)", times, Extent(whole));
        }

        Write(output, figure, before, across: 1);
    }
}
