using ScottPlot;
using TensorKaczmarz;

namespace Paper;

/// <summary>One example's output: Markdown tables, echoed to the console, and PNG figures.</summary>
internal sealed class Report
{
    public static readonly string[] SummaryColumns =
    [
        "IT mean",
        "IT median",
        "IT range",
        "ms median",
        "error median",
        "converged",
    ];

    private readonly string folder,
        name;

    public Report(string folder, string name)
    {
        (this.folder, this.name) = (Directory.CreateDirectory(folder).FullName, name);
        File.Delete(Path.Join(folder, name + ".md"));
    }

    public static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);

    /// <summary>The cells under <see cref="SummaryColumns"/>.</summary>
    public static string[] Summary(SolveResult[] runs) =>
        [
            $"{runs.Average(run => run.Iterations):0.#}",
            $"{Median(runs.Select(run => (double)run.Iterations)):0.#}",
            $"{runs.Min(run => run.Iterations)}–{runs.Max(run => run.Iterations)}",
            $"{Median(runs.Select(run => run.Elapsed.TotalMilliseconds)):0.0}",
            $"{Median(runs.Select(run => run.Error ?? 0)):0.0e0}",
            $"{runs.Count(run => run.Converged)}/{runs.Length}",
        ];

    public void Table(string title, string[] columns, IEnumerable<string[]> rows)
    {
        string[][] all = [columns, .. rows];
        int[] widths = [.. columns.Select((_, i) => all.Max(row => row[i].Length))];
        string Line(IEnumerable<string> cells) =>
            $"| {string.Join(" | ", cells.Select((cell, i) => cell.PadRight(widths[i])))} |\n";
        string text =
            $"## {title}\n\n{Line(columns)}{Line(widths.Select(width => new string('-', width)))}{string.Concat(all.Skip(1).Select(Line))}\n";
        Console.Write(text);
        File.AppendAllText(Path.Join(folder, name + ".md"), text);
    }

    /// <summary>Panels side by side.</summary>
    public void Figure(string suffix, params Panel[] panels) => Save(suffix, panels.Length, panels.Length, 560, 430, (plot, i) =>
        {
            Panel panel = panels[i];
            foreach ((string label, IEnumerable<(double X, double Y)> points) in panel.Lines)
            {
                Coordinates[] line =
                [
                    .. points.Select(point => new Coordinates(
                        point.X,
                        panel.LogY ? Math.Log10(Math.Max(point.Y, 1e-16)) : point.Y
                    )),
                ];
                var drawn = plot.Add.Scatter(line);
                (drawn.LegendText, drawn.LineWidth, drawn.MarkerSize) = (label, 1.8f, line.Length <= 12 ? 6 : 0);
            }

            if (panel.LogY)
            {
                plot.Axes.Left.TickGenerator = new ScottPlot.TickGenerators.NumericAutomatic
                {
                    IntegerTicksOnly = true,
                    LabelFormatter = power => $"1e{power + 0.0:0}",
                };
            }

            plot.Title(panel.Title, 15);
            plot.XLabel(panel.X, 14);
            plot.YLabel(panel.Y, 14);
            plot.ShowLegend(Edge.Right);
        });

    /// <summary>The error against the iteration and against the time.</summary>
    public void Convergence(string suffix, string title, History[] runs) =>
        Figure(
            suffix,
            new Panel(title, "iteration", "relative error of X", Lines(runs, moment => (moment.Iteration, moment.Error))),
            new Panel(title, "ms", "relative error of X", Lines(runs, moment => (moment.Milliseconds, moment.Error)))
        );

    public static IEnumerable<(string, IEnumerable<(double, double)>)> Lines(
        History[] runs,
        Func<Moment, (double, double)> point
    ) => runs.Where(run => run.Moments.Count > 0).Select(run => (run.Result.Method, run.Moments.Select(point)));

    /// <summary>Pictures with 0 for black and 1 for white, in rows of three.</summary>
    public void Pictures(string suffix, (string Title, Tensor3 Picture)[] pictures) =>
        Save(suffix, pictures.Length, 3, 330, 360, (plot, i) =>
        {
            Tensor3 picture = pictures[i].Picture;
            var bytes = new byte[picture.Rows, picture.Columns, 3];
            for (int at = 0; at < bytes.Length; at++)
            {
                (int row, int column, int channel) = (at / 3 / picture.Columns, at / 3 % picture.Columns, at % 3);
                bytes[row, column, channel] = (byte)
                    Math.Round(255 * Math.Clamp(picture[row, column, channel % picture.Depth], 0, 1));
            }

            plot.Add.ImageRect(new Image(bytes), new CoordinateRect(0, 1, 0, 1));
            plot.Title(pictures[i].Title, 14);
            plot.HideAxesAndGrid();
            plot.Axes.Title.IsVisible = true;
            plot.Layout.Fixed(new PixelPadding(5, 5, 5, 35));
            plot.Axes.SetLimits(0, 1, 0, 1);
        });

    private void Save(string suffix, int count, int across, int width, int height, Action<Plot, int> draw)
    {
        var figure = new Multiplot();
        int down = (count + across - 1) / across;
        figure.AddPlots(down * across);
        figure.Layout = new ScottPlot.MultiplotLayouts.Grid(down, across);
        for (int i = 0; i < down * across; i++)
        {
            (i < count ? draw : (empty, _) => empty.HideAxesAndGrid())(figure.Subplots.GetPlot(i), i);
        }

        figure.SavePng(Path.Join(folder, $"{name}-{suffix}.png"), across * width, down * height);
    }
}

internal sealed record Panel(
    string Title,
    string X,
    string Y,
    IEnumerable<(string Label, IEnumerable<(double X, double Y)> Points)> Lines,
    bool LogY = true
);
