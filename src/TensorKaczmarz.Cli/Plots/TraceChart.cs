using ScottPlot;
using TensorKaczmarz.IO;
using Range = System.Range;

namespace TensorKaczmarz.Cli;

/// <summary>A stretch of each channel before and after, and beside it what was removed, on a scale of its own.</summary>
internal static class TraceChart
{
    // About one for each pixel. More would blur into a band.
    private const int SamplesShown = 1000;

    private const int PanelWidth = 900;
    private const int PanelHeight = 250;
    private const int LeastHeight = 400;
    private const int TitleSize = 14;
    private const int MarkerSize = 3;
    private const double Headroom = 0.08;

    private static readonly PixelPadding Padding = new(left: 85, right: 20, bottom: 48, top: 42);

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

    private static Multiplot Grid(int channels, int across)
    {
        var figure = new Multiplot();
        figure.AddPlots(channels * across);
        figure.Layout = new ScottPlot.MultiplotLayouts.Grid(channels, across);
        return figure;
    }

    private static double[] TimesOf(Traces traces, Range stretch) =>
        [.. Enumerable.Range(0, traces.Values[0].Length).Select(row => row / (traces.Rate ?? 1)).Take(stretch)];

    private static void Write(OutputFile output, Multiplot figure, Traces traces, int across)
    {
        foreach (Plot bottom in figure.Subplots.GetPlots().TakeLast(across))
        {
            bottom.XLabel(traces.Rate is null ? "sample" : "seconds", TitleSize);
        }

        using Image image = figure.Render(PanelWidth * across, Math.Max(LeastHeight, PanelHeight * traces.Names.Length));
        output.Write(stream => stream.Write(image.GetImageBytes(ImageFormat.Png)));
    }

    // The earliest of the stretches with the most cells of interest, which are given by channel and row.
    private static Range BestStretch(Traces traces, Func<int, int, bool> isOfInterest)
    {
        int length = Math.Min(SamplesShown, traces.Values[0].Length);
        int Interest(int first) =>
            Enumerable.Range(0, traces.Names.Length).Sum(c => Enumerable.Range(first, length).Count(row => isOfInterest(c, row)));

        int start = Enumerable.Range(0, traces.Values[0].Length / length).Select(stretch => stretch * length).MaxBy(Interest);
        return start..(start + length);
    }

    private static (double Least, double Most) Extent(double[] values)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        double least = finite.Min();
        double most = finite.Max();
        double margin = most > least ? Headroom * (most - least) : Math.Max(1, Math.Abs(most));
        return (least - margin, most + margin);
    }

    // A scatter plot breaks its line at NaN.
    private static void Draw(Plot plot, double[] times, double[] values, Color color, float width) =>
        plot.Add.ScatterLine(times, values, color).LineWidth = width;

    private static void Frame(Plot plot, string title, double[] times, (double Least, double Most) extent)
    {
        plot.Title(title, TitleSize);
        plot.Axes.SetLimits(times[0], times.Length > 1 ? times[^1] : times[0] + 1, extent.Least, extent.Most);
        plot.Layout.Fixed(Padding);
    }
}
