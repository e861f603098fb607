using ScottPlot;

namespace Fill;

internal static class Chart
{
    private const int RowsShown = 6 * Sensors.RowsPerDay;

    public static void Save(string path, double[][] truth, double[][] damaged, double[][] filled)
    {
        double[] days = [.. Enumerable.Range(0, RowsShown).Select(row => (double)row / Sensors.RowsPerDay)];
        var figure = new Multiplot();
        figure.AddPlots(truth.Length);
        foreach ((int sensor, Plot plot) in figure.Subplots.GetPlots().Index())
        {
            double[] kept = [.. damaged[sensor].Zip(filled[sensor], (before, after) => before == after ? before : double.NaN)];
            plot.Add.ScatterLine(days, truth[sensor][..RowsShown], Colors.SkyBlue).LegendText = "lost";
            plot.Add.ScatterLine(days, filled[sensor][..RowsShown], Colors.DarkOrange).LegendText = "filled";
            plot.Add.ScatterLine(days, kept[..RowsShown], Colors.Black).LegendText = "measured";
            plot.YLabel(Sensors.Names[sensor]);
            plot.XLabel(sensor == truth.Length - 1 ? "day" : "");
            plot.Axes.Margins(0, 0.3);
            plot.Layout.Fixed(new PixelPadding(80, 20, 50, 10));
            plot.ShowLegend(Alignment.LowerRight, Orientation.Horizontal).IsVisible = sensor == 0;
        }

        figure.SavePng(path, 1200, 220 * truth.Length);
    }
}
