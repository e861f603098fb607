using ScottPlot;

namespace Denoise;

internal static class Chart
{
    private const int ChannelsShown = 3,
        RowsShown = 750;

    public static void Save(string path, string[] names, double[][] truth, double[][] before, double[][] after)
    {
        var figure = new Multiplot();
        int count = Math.Min(ChannelsShown, names.Length);
        figure.AddPlots(count);
        for (int channel = 0; channel < count; channel++)
        {
            Plot plot = figure.Subplots.GetPlot(channel);
            void Draw(double[][] signals, string label, Color color, float width)
            {
                var line = plot.Add.Signal(signals[channel].Take(RowsShown).ToArray(), color: color);
                (line.LegendText, line.LineWidth, line.MaximumMarkerSize) = (label, width, 0);
            }

            Draw(before, "noisy", Colors.Silver, 1);
            Draw(truth, "true", Colors.Black, 2.5f);
            Draw(after, "denoised", Colors.DarkOrange, 1.5f);
            plot.YLabel($"{names[channel]} (mV)");
            plot.XLabel(channel == count - 1 ? "row" : "");
            plot.Axes.Margins(0, 0.15);
            plot.Layout.Fixed(new PixelPadding(70, 20, 50, 15));
            plot.ShowLegend(Alignment.UpperRight, Orientation.Horizontal).IsVisible = channel == 0;
        }

        figure.SavePng(path, 1200, 270 * count);
    }
}
