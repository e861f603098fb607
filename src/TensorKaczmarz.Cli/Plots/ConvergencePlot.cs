using System.Globalization;
using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace TensorKaczmarz.Cli;

/// <summary>Records a solve, and draws its errors and its blocks against the iteration.</summary>
/// <param name="ofBlockOnly">Whether the residual is that of the slices in use, since the others are meant to have one.</param>
internal sealed class ConvergencePlot(bool ofBlockOnly)
{
    // Residuals cost two products, so a long run is sampled ever more thinly.
    private const double GrowthBetweenMeasurements = 1.02;

    // Zero has no logarithm.
    private const double SmallestError = 1e-17;

    private const int Width = 900;
    private const int BaseHeight = 120;
    private const int PanelHeight = 300;
    private const int TitleSize = 14;
    private const float LineWidth = 1.5f;
    private const int MarkerSize = 5;
    private const int TooManyPointsToMark = 60;
    private const double SideMargin = 0.02;

    private readonly List<Point> points = [];
    private double nextMeasured;

    // The legend goes on the right. As a field, this would load ScottPlot for every solve.
    private static PixelPadding Padding => new(left: 70, right: 250, bottom: 50, top: 35);

    public void Add(Iteration step)
    {
        var point = new Point(step.Number, step.Error, step.ColumnBlock.Count, step.RowBlock.Count, step.Eta);
        bool isLast = step.Result is not null;
        if (ofBlockOnly)
        {
            point = point with { Residual = step.Z.SelectRows(step.RowBlock).FrobeniusNorm() };
        }
        else if (step.Number >= nextMeasured || isLast)
        {
            point = point with { Residual = step.ResidualNorm, Gradient = step.NormalResidualNorm };
            nextMeasured = step.Number * GrowthBetweenMeasurements;
        }

        points.Add(point);
    }

    public void Save(Stream stream, SolveResult result, ITensorOperator a, Tensor3 b)
    {
        if (points.Count == 0)
        {
            points.Add(OnlyPoint(result, a, b));
        }

        bool hasBlocks = points.Exists(point => point.Rows > 0);
        bool etaVaries = points.Exists(point => point.Eta != points[0].Eta);
        int panels = 1;
        panels += hasBlocks ? 1 : 0;
        panels += etaVaries ? 1 : 0;

        var figure = new Multiplot();
        figure.AddPlots(panels);
        DrawErrors(figure.Subplots.GetPlot(0), result, a, b);
        if (hasBlocks)
        {
            DrawBlocks(figure.Subplots.GetPlot(1));
        }

        if (etaVaries)
        {
            Draw(figure.Subplots.GetPlot(panels - 1), "eta", Series(point => point.Eta));
        }

        foreach (Plot panel in figure.Subplots.GetPlots())
        {
            Finish(panel);
        }

        Image image = figure.Render(Width, BaseHeight + (PanelHeight * panels));
        stream.Write(image.GetImageBytes(ImageFormat.Png));
    }

    // A solver that reports no iterations is drawn as a single step.
    private static Point OnlyPoint(SolveResult result, ITensorOperator a, Tensor3 b)
    {
        Tensor3 residual = b - a.Multiply(result.Solution);
        Tensor3 gradient = a.MultiplyTransposed(residual);
        return new Point(Number: 1, result.Error, Columns: 0, Rows: 0, Eta: null)
        {
            Residual = residual.FrobeniusNorm(),
            Gradient = gradient.FrobeniusNorm(),
        };
    }

    private static double? Log(double? value) => value is double known ? Math.Log10(Math.Max(known, SmallestError)) : null;

    // Adding zero turns −0 into 0.
    private static string PowerOfTen(double power) => string.Create(CultureInfo.InvariantCulture, $"1e{power + 0.0:0}");

    private static void Draw(Plot plot, string label, Coordinates[] series)
    {
        if (series.Length == 0)
        {
            return;
        }

        Scatter line = plot.Add.Scatter(series);
        line.LegendText = label;
        line.MarkerSize = series.Length < TooManyPointsToMark ? MarkerSize : 0;
        line.LineWidth = LineWidth;
    }

    private void DrawErrors(Plot plot, SolveResult result, ITensorOperator a, Tensor3 b)
    {
        // Both curves are relative to their values at X = 0, so they start at 1e0.
        Tensor3 kept = b.SelectRows(Enumerable.Range(0, b.Rows).Except(result.LeftOut));
        double firstResidual = Math.Max(kept.FrobeniusNorm(), double.Epsilon);
        double firstGradient = Math.Max(a.MultiplyTransposed(b).FrobeniusNorm(), double.Epsilon);
        var start = new Coordinates(0, 0);
        Coordinates[] residuals = Series(point => Log(point.Residual / firstResidual));
        Coordinates[] gradients = Series(point => Log(point.Gradient / firstGradient));

        plot.Title(result.ToString(), TitleSize);
        Draw(plot, ofBlockOnly ? "residual of J / |B kept|" : "residual |B-AX| / |B|", [start, .. residuals]);
        Draw(plot, "gradient |A'(B-AX)| / |A'B|", ofBlockOnly ? [] : [start, .. gradients]);
        Draw(plot, "relative error of X", Series(point => Log(point.Error)));
        plot.Axes.Left.TickGenerator = new NumericAutomatic { IntegerTicksOnly = true, LabelFormatter = PowerOfTen };
    }

    private void DrawBlocks(Plot plot)
    {
        Draw(plot, "columns |U|", ofBlockOnly ? [] : Series(point => point.Columns));
        Draw(plot, "rows |J|", Series(point => point.Rows));
    }

    /// <summary>A quantity against the iteration, wherever it is known.</summary>
    private Coordinates[] Series(Func<Point, double?> quantity)
    {
        List<Coordinates> series = [];
        foreach (Point point in points)
        {
            if (quantity(point) is double value)
            {
                series.Add(new Coordinates(point.Number, value));
            }
        }

        return [.. series];
    }

    private void Finish(Plot plot)
    {
        int last = points[^1].Number;
        plot.XLabel("iteration");
        plot.Axes.Bottom.TickGenerator = new NumericAutomatic { IntegerTicksOnly = true };
        plot.Axes.AutoScale();
        plot.Axes.SetLimitsX(-SideMargin * last, (1 + SideMargin) * last);
        plot.Layout.Fixed(Padding);
        plot.ShowLegend(Edge.Right);
    }

    /// <summary>One iteration. Its residual and gradient are null unless they were measured.</summary>
    private readonly record struct Point(int Number, double? Error, int Columns, int Rows, double? Eta)
    {
        public double? Residual { get; init; }

        public double? Gradient { get; init; }
    }
}
