using System.Globalization;
using Fill;
using Microsoft.Data.Analysis;
using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;
using TensorKaczmarz;
using TensorKaczmarz.IO;

namespace Samples;

/// <summary>Follows each recipe on the sample files, and draws what comes of it.</summary>
internal static class RecipePictures
{
    private const int Width = 800;
    private const int Gutter = 8;

    public static void Save(string samples, string pictures)
    {
        Gaps(Path.Join(samples, "sensors.csv"), Path.Join(pictures, "recipe-gaps.png"));
        Shake(Path.Join(samples, "shaken.png"), Path.Join(pictures, "recipe-shake.png"));
        LinearSystem(Path.Join(samples, "A.npy"), Path.Join(samples, "B.npy"), Path.Join(pictures, "recipe-system.png"));
        Solvers(Path.Join(pictures, "recipe-solver.png"));
    }

    private static void Shake(string input, string path)
    {
        Tensor3 shaken = Picture.Read(input).ToTensor();
        (Tensor3 steady, RestoreResult result) = Deblurring.Restore(shaken, Psf.Auto, axes: "yxc");
        Console.WriteLine($"The shaken picture's verdict is {result.Estimate!.Verdict}.");

        // The sun and the roofs are shown. The PSF is enlarged, in the middle of a black strip.
        const int Zoom = 6;
        const int Height = 210;
        Tensor3 psf = result.Estimate.ToTensor();
        double peak = psf.AsSpan().ToArray().Max();
        int top = (Height - (Zoom * psf.Rows)) / 2;
        bool IsInside(int y) => y >= top && y < top + (Zoom * psf.Rows);
        Tensor3 strip = Tensor3.Create(Height, Zoom * psf.Columns, shaken.Depth, (y, x, _) =>
            IsInside(y) ? psf[(y - top) / Zoom, x / Zoom, 0] / peak : 0
        );
        SaveSideBySide(path, [shaken[..Height, 120.., ..], steady[..Height, 120.., ..], strip]);
    }

    // The first two sensors, each of which is dead for one of the first four days.
    private static void Gaps(string input, string path)
    {
        const int RowsShown = 4 * Sensors.RowsPerDay;
        DataFrame table = Csv.Read(input);
        var readings = new double[table.Rows.Count, table.Columns.Count];
        foreach ((int sensor, DataFrameColumn column) in table.Columns.Index())
        {
            for (int row = 0; row < column.Length; row++)
            {
                readings[row, sensor] = Convert.ToDouble(column[row] ?? double.NaN, CultureInfo.InvariantCulture);
            }
        }

        double[,] whole = Filling.Fill(readings, new FillOptions { Outliers = true }, axes: "tc").Values;
        int[] rows = [.. Enumerable.Range(0, RowsShown)];
        double[] days = [.. rows.Select(row => (double)row / Sensors.RowsPerDay)];
        var figure = new Multiplot();
        figure.AddPlots(2);
        foreach ((int sensor, Plot plot) in figure.Subplots.GetPlots().Index())
        {
            double[] filled = [.. rows.Select(row => whole[row, sensor])];
            double[] kept = [.. rows.Select(row => readings[row, sensor] == filled[row] ? filled[row] : double.NaN)];
            Line(plot, days, SampleFiles.SensorTruth[sensor][..RowsShown], Colors.SkyBlue, "true").LineWidth = 4;
            Line(plot, days, filled, Colors.DarkOrange, "filled");
            Line(plot, days, kept, Colors.Black, "measured");
            plot.YLabel($"{SampleFiles.SensorNames[sensor]} (°C)", 13);
            plot.XLabel(sensor == 1 ? "day" : "", 13);
            plot.Axes.Margins(0, 0.2);
            plot.Layout.Fixed(new PixelPadding(left: 65, right: 20, bottom: 45, top: 10));
            plot.ShowLegend(Alignment.LowerRight, Orientation.Horizontal).IsVisible = sensor == 0;
        }

        figure.SavePng(path, Width, 380);
    }

    private static void LinearSystem(string a, string b, string path)
    {
        Tensor3 found = Npy.Read(a).Solve(Npy.Read(b)).Solution;
        static double[] FirstColumn(Tensor3 x) => x.LateralSlice(0).Unfold().Column(0).ToArray();
        double[] entries = [.. Enumerable.Range(0, found.Rows * found.Depth).Select(entry => (double)entry)];

        using var plot = new Plot();
        Line(plot, entries, FirstColumn(SampleFiles.X), Colors.Black, "the X that B was made from");
        Scatter points = plot.Add.ScatterPoints(entries, FirstColumn(found), Colors.DarkOrange);
        points.LegendText = "the X found";
        points.MarkerSize = 6;
        plot.XLabel("entry of X's first lateral slice", 13);
        plot.Axes.SetLimits(-1, entries.Length, 0, 3.4);
        plot.ShowLegend(Alignment.UpperRight, Orientation.Horizontal);
        plot.SavePng(path, Width, 260);
    }

    // Two solvers, on consistent systems whose singular values fall from 1 to 1/κ.
    private static void Solvers(string path)
    {
        const int Columns = 6;
        TensorSvd basis = Tensor3.Random(12, Columns, 4, seed: 1).Svd();
        Tensor3 x = Tensor3.Random(Columns, 1, 4, seed: 2);
        double[] powers = [.. Enumerable.Range(0, 9).Select(power => (double)power)];
        double LogError(double power, Func<Tensor3, Tensor3, Tensor3> solve)
        {
            double Value(int i) => Math.Pow(10, -power * i / (Columns - 1));
            Tensor3 values = Tensor3.Create(Columns, Columns, 4, (i, j, k) => i == j && k == 0 ? Value(i) : 0);
            Tensor3 a = basis.U * values * basis.V.Transpose();
            return Math.Log10(solve(a, a * x).RelativeError(x));
        }

        static Tensor3 Normal(Tensor3 a, Tensor3 b) => (a.Transpose() * a).PseudoInverse() * a.Transpose() * b;
        static Tensor3 Sound(Tensor3 a, Tensor3 b) => a.PseudoInverse() * b;

        using var plot = new Plot();
        Line(plot, powers, [.. powers.Select(power => LogError(power, Normal))], Colors.SteelBlue, "normal equations");
        Line(plot, powers, [.. powers.Select(power => LogError(power, Sound))], Colors.DarkOrange, "pseudoinverse");
        static string Label(double power) => $"1e{power + 0.0:0}";
        plot.Axes.Left.TickGenerator = new NumericFixedInterval(4) { LabelFormatter = Label };
        plot.Axes.Bottom.TickGenerator = new NumericFixedInterval(1) { LabelFormatter = Label };
        plot.XLabel("condition number of A", 13);
        plot.YLabel("relative error of X", 13);
        plot.ShowLegend(Alignment.UpperLeft);
        plot.SavePng(path, Width, 300);
    }

    private static Scatter Line(Plot plot, double[] xs, double[] ys, Color color, string name)
    {
        Scatter line = plot.Add.ScatterLine(xs, ys, color);
        line.LegendText = name;
        line.LineWidth = 1.5f;
        return line;
    }

    private static void SaveSideBySide(string path, Tensor3[] panels)
    {
        int width = panels.Sum(panel => panel.Columns + Gutter) - Gutter;
        Tensor3 page = Tensor3.Create(panels[0].Rows, width, panels[0].Depth, (_, _, _) => 1);
        int left = 0;
        foreach (Tensor3 panel in panels)
        {
            for (int y = 0; y < panel.Rows; y++)
            {
                for (int x = 0; x < panel.Columns; x++)
                {
                    for (int color = 0; color < panel.Depth; color++)
                    {
                        page[y, left + x, color] = Math.Clamp(panel[y, x, color], 0, 1);
                    }
                }
            }

            left += panel.Columns + Gutter;
        }

        Picture.FromTensor(page).Save(path);
    }
}
