using ScottPlot;
using TensorKaczmarz.IO;
using Range = System.Range;

namespace TensorKaczmarz.Cli;

/// <summary>What the charts of a recording share: a grid of panels, each with a stretch of one channel.</summary>
internal static class Panels
{
    public const int TitleSize = 14;

    // About one for each pixel. More would blur into a band.
    private const int SamplesShown = 1000;

    private const int PanelWidth = 900;
    private const int PanelHeight = 250;
    private const int LeastHeight = 400;
    private const double Headroom = 0.08;

    private static readonly PixelPadding Padding = new(left: 85, right: 20, bottom: 48, top: 42);

    public static Multiplot Grid(int channels, int across)
    {
        var figure = new Multiplot();
        figure.AddPlots(channels * across);
        figure.Layout = new ScottPlot.MultiplotLayouts.Grid(channels, across);
        return figure;
    }

    public static double[] TimesOf(Traces traces, Range stretch) =>
        [.. Enumerable.Range(0, traces.Values[0].Length).Select(row => row / (traces.Rate ?? 1)).Take(stretch)];

    public static void Write(OutputFile output, Multiplot figure, Traces traces, int across)
    {
        foreach (Plot bottom in figure.Subplots.GetPlots().TakeLast(across))
        {
            bottom.XLabel(TimeUnit(traces), TitleSize);
        }

        Render(output, figure, traces.Names.Length, across);
    }

    public static string TimeUnit(Traces traces) => traces.Rate is null ? "sample" : "seconds";

    public static void Render(OutputFile output, Multiplot figure, int down, int across)
    {
        using Image image = figure.Render(PanelWidth * across, Math.Max(LeastHeight, PanelHeight * down));
        output.Write(stream => stream.Write(image.GetImageBytes(ImageFormat.Png)));
    }

    // The earliest of the stretches with the most cells of interest, which are given by channel and row.
    public static Range BestStretch(Traces traces, Func<int, int, bool> isOfInterest)
    {
        int length = Math.Min(SamplesShown, traces.Values[0].Length);
        int Interest(int first) =>
            Enumerable.Range(0, traces.Names.Length).Sum(c => Enumerable.Range(first, length).Count(row => isOfInterest(c, row)));

        int start = Enumerable.Range(0, traces.Values[0].Length / length).Select(stretch => stretch * length).MaxBy(Interest);
        return start..(start + length);
    }

    public static (double Least, double Most) Extent(double[] values)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        double least = finite.Min();
        double most = finite.Max();
        double margin = most > least ? Headroom * (most - least) : Math.Max(1, Math.Abs(most));
        return (least - margin, most + margin);
    }

    // A scatter plot breaks its line at NaN.
    public static void Draw(Plot plot, double[] times, double[] values, Color color, float width) =>
        plot.Add.ScatterLine(times, values, color).LineWidth = width;

    public static void Frame(Plot plot, string title, double[] times, (double Least, double Most) extent)
    {
        plot.Title(title, TitleSize);
        plot.Axes.SetLimits(times[0], times.Length > 1 ? times[^1] : times[0] + 1, extent.Least, extent.Most);
        plot.Layout.Fixed(Padding);
    }
}
