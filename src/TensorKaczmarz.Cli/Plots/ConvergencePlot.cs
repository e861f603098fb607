using System.Globalization;
using ScottPlot;

namespace TensorKaczmarz.Cli;

/// <summary>Records a solve, and draws its errors and its blocks against the iteration.</summary>
internal sealed class ConvergencePlot
{
    private const double Floor = 1e-17;

    private readonly List<(
        int Number,
        double? Error,
        double? Residual,
        double? Gradient,
        int Columns,
        int Rows,
        double? Eta
    )> points = [];
    private double nextMeasured;

    public void Add(Iteration step)
    {
        // Residuals cost two products, so a long run is sampled ever more thinly.
        bool measure = step.Number >= nextMeasured || step.Result is not null;
        nextMeasured = measure ? step.Number * 1.02 : nextMeasured;
        points.Add(
            (
                step.Number,
                step.Error,
                measure ? step.ResidualNorm : null,
                measure ? step.NormalResidualNorm : null,
                step.ColumnBlock.Count,
                step.RowBlock.Count,
                step.Eta
            )
        );
    }

    public void Save(Stream stream, SolveResult result, ITensorOperator a, Tensor3 b)
    {
        (double size, double gradient) = (
            Math.Max(b.FrobeniusNorm(), double.Epsilon),
            Math.Max(a.MultiplyTransposed(b).FrobeniusNorm(), double.Epsilon)
        );
        if (points.Count == 0)
        {
            Tensor3 residual = b - a.Multiply(result.Solution);
            points.Add((1, result.Error, residual.FrobeniusNorm(), a.MultiplyTransposed(residual).FrobeniusNorm(), 0, 0, null));
        }

        bool hasBlocks = points.Exists(point => point.Rows > 0),
            etaVaries = points.Select(point => point.Eta).Distinct().Count() > 1;
        var figure = new Multiplot();
        figure.AddPlots(1 + (hasBlocks ? 1 : 0) + (etaVaries ? 1 : 0));
        Plot top = figure.Subplots.GetPlot(0);
        top.Title(result.ToString(), 14);
        Draw(top, "residual |B-AX| / |B|", points.Select(point => (point.Number, Log(point.Residual / size))).Prepend((0, 0)));
        Draw(
            top,
            "gradient |A'(B-AX)| / |A'B|",
            points.Select(point => (point.Number, Log(point.Gradient / gradient))).Prepend((0, 0))
        );
        Draw(top, "relative error of X", points.Select(point => (point.Number, Log(point.Error))));
        top.Axes.Left.TickGenerator = new ScottPlot.TickGenerators.NumericAutomatic
        {
            IntegerTicksOnly = true,
            LabelFormatter = power => string.Create(CultureInfo.InvariantCulture, $"1e{power + 0.0:0}"),
        };
        if (hasBlocks)
        {
            Draw(figure.Subplots.GetPlot(1), "columns |U|", points.Select(point => (point.Number, (double?)point.Columns)));
            Draw(figure.Subplots.GetPlot(1), "rows |J|", points.Select(point => (point.Number, (double?)point.Rows)));
        }

        if (etaVaries)
        {
            Draw(figure.Subplots.GetPlot(2), "eta", points.Select(point => (point.Number, point.Eta)));
        }

        Array.ForEach(figure.Subplots.GetPlots(), Finish);
        stream.Write(figure.Render(900, 120 + (300 * figure.Subplots.Count)).GetImageBytes(ImageFormat.Png));
    }

    private static double? Log(double? value) => value is double known ? Math.Log10(Math.Max(known, Floor)) : null;

    private static void Draw(Plot plot, string label, IEnumerable<(int Number, double? Value)> series)
    {
        Coordinates[] known =
        [
            .. series.Where(point => point.Value is not null).Select(point => new Coordinates(point.Number, point.Value!.Value)),
        ];
        if (known.Length > 0)
        {
            var line = plot.Add.Scatter(known);
            (line.LegendText, line.MarkerSize, line.LineWidth) = (label, known.Length < 60 ? 5 : 0, 1.5f);
        }
    }

    private void Finish(Plot plot)
    {
        plot.XLabel("iteration");
        plot.Axes.Bottom.TickGenerator = new ScottPlot.TickGenerators.NumericAutomatic { IntegerTicksOnly = true };
        plot.Axes.AutoScale();
        plot.Axes.SetLimitsX(-0.02 * points[^1].Number, 1.02 * points[^1].Number);
        plot.Layout.Fixed(new PixelPadding(70, 250, 50, 35));
        plot.ShowLegend(Edge.Right);
    }
}
