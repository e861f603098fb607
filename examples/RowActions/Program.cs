// Four jobs where it matters which slices a solve uses, each beside plain least squares. It draws row-actions.png.
using System.Globalization;
using RowActions;
using ScottPlot;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
Func<Plot, string>[] jobs = [HardSystem.Show, WrongSlices.Show, FewTubes.Show, ChangingSystem.Show];
var figure = new Multiplot();
figure.AddPlots(jobs.Length);
figure.Layout = new ScottPlot.MultiplotLayouts.Grid(rows: 2, columns: 2);
foreach ((Func<Plot, string> job, Plot plot) in jobs.Zip(figure.Subplots.GetPlots()))
{
    Console.WriteLine(job(plot));
    plot.Layout.Fixed(new PixelPadding(left: 75, right: 20, bottom: 55, top: 40));
}

figure.SavePng("row-actions.png", 1200, 800);
Console.WriteLine("Wrote row-actions.png.");
