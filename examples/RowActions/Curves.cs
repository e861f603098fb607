using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace RowActions;

/// <summary>The look that the four panels share.</summary>
internal static class Curves
{
    public static readonly Color Ours = Colors.DarkOrange;
    public static readonly Color Plain = Colors.SteelBlue;
    public static readonly Color Rival = Colors.Gray;

    public static void Label(this Plot plot, string title, string x, string y, Alignment legend)
    {
        plot.Title(title, 15);
        plot.XLabel(x, 13);
        plot.YLabel(y, 13);
        plot.ShowLegend(legend);
    }

    /// <summary>Errors against their count from 1, on a logarithmic axis.</summary>
    public static void AddErrors(this Plot plot, string name, IReadOnlyList<double> errors, Color color)
    {
        double[] counts = [.. Enumerable.Range(1, errors.Count).Select(count => (double)count)];
        Scatter line = plot.Add.ScatterLine(counts, [.. errors.Select(Math.Log10)], color);
        line.LegendText = name;
        line.LineWidth = 2;
        static string Label(double power) => $"1e{power + 0.0:0}";
        plot.Axes.Left.TickGenerator = new NumericAutomatic { IntegerTicksOnly = true, LabelFormatter = Label };
    }

    /// <summary>Values against their index from 0.</summary>
    public static void AddPoints(
        this Plot plot,
        string name,
        IEnumerable<(int Index, double Value)> points,
        Color color,
        MarkerShape shape
    )
    {
        Coordinates[] places = points.Select(point => new Coordinates(point.Index, point.Value)).ToArray();
        Scatter marks = plot.Add.ScatterPoints(places, color);
        marks.LegendText = name;
        marks.MarkerShape = shape;
        marks.MarkerSize = shape == MarkerShape.OpenCircle ? 11 : 5;
    }
}
