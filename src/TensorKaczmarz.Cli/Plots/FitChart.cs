using ScottPlot;
using TensorKaczmarz.IO;
using TensorKaczmarz.ML;
using static TensorKaczmarz.Cli.Panels;
using Range = System.Range;

namespace TensorKaczmarz.Cli;

/// <summary>For a few targets: a stretch with its prediction, and beside it the response to each input.</summary>
internal static class FitChart
{
    // More lines could not be told apart.
    private const int MostResponses = 8;
    private const int MarkerSize = 5;
    private const double MostDeviationsShown = 20;

    // Room for the legend, as a share of that for the responses.
    private const double LegendShare = 0.4;

    // A response of up to so many taps gets a dot for each.
    private const int MostMarkedTaps = 40;

    // The quartiles of Gaussian noise lie so many deviations apart.
    private const double QuartileRange = 1.349;

    public static void Save(OutputFile output, LaggedFilterTransformer model, TableFile recording, string[] targetNames)
    {
        int[] shown = Traces.ShownOf(targetNames.Length);
        Traces targets = Traces.Of(recording.View, targetNames, recording.Rate);
        Traces predictions = Traces.Of(model.Transform(recording.View), model.OutputColumnNames, recording.Rate);
        Traces inputs = Traces.OfAll(recording.View, [.. model.InputColumnNames], recording.Rate);

        Multiplot figure = Grid(shown.Length, across: 2);
        Range stretch = BestStretch(targets, (i, row) => double.IsFinite(targets.Values[i][row] + predictions.Values[i][row]));
        double[] times = TimesOf(targets, stretch);
        for (int i = 0; i < shown.Length; i++)
        {
            TargetFit fit = model.Targets[shown[i]];
            DrawStretch(figure.Subplots.GetPlot(2 * i), fit, times, targets.Values[i][stretch], predictions.Values[i][stretch]);
            DrawResponses(figure.Subplots.GetPlot((2 * i) + 1), model, shown[i], inputs);
        }

        Plot[] plots = figure.Subplots.GetPlots();
        plots[^2].XLabel(TimeUnit(targets), TitleSize);
        plots[^1].XLabel("rows after the input", TitleSize);
        Render(output, figure, shown.Length, across: 2);
    }

    // A wild target would flatten the rest, so the scale takes in only those near the prediction.
    private static void DrawStretch(Plot plot, TargetFit fit, double[] times, double[] target, double[] predicted)
    {
        (double least, double most) = Extent(predicted);
        double reach = Math.Max(most - least, MostDeviationsShown * Deviation(target));
        double[] plausible = [.. target.Where(value => value > least - reach && value < most + reach)];
        Draw(plot, times, target, Colors.Gray, width: 1);
        Draw(plot, times, predicted, Colors.DarkOrange, width: 1.5f);
        FormattableString title = $"{fit.Name}: target (grey) and prediction (orange); held-back R² {fit.RSquared:0.000}";
        Frame(plot, FormattableString.Invariant(title), times, Extent([.. plausible, .. predicted]));
    }

    // Inputs differ in unit, so each response is to one deviation of its own.
    private static void DrawResponses(Plot plot, LaggedFilterTransformer model, int target, Traces inputs)
    {
        Tensor3 weights = model.Coefficients;
        double[] lags = [.. Enumerable.Range(-model.Future, weights.Depth).Select(lag => (double)lag)];
        double[] Response(double[] samples, int input)
        {
            double deviation = Deviation(samples);
            return [.. Enumerable.Range(0, weights.Depth).Select(tap => deviation * weights[input, target, tap])];
        }

        double[][] responses = [.. inputs.Values.Select(Response)];
        IEnumerable<int> byStrength = Enumerable.Range(0, responses.Length).OrderByDescending(i => responses[i].Max(Math.Abs));
        foreach (int input in byStrength.Take(MostResponses).Order())
        {
            ScottPlot.Plottables.Scatter line = plot.Add.Scatter(lags, responses[input]);
            line.Color = plot.Add.Palette.GetColor(input);
            line.MarkerSize = lags.Length <= MostMarkedTaps ? MarkerSize : 0;
            line.LegendText = inputs.Names[input];
        }

        string which = responses.Length > MostResponses ? $"each of the {MostResponses} strongest inputs" : "each input";
        string title = $"{model.Targets[target].Name}: response to one deviation of {which}";
        double[] limits = [lags[0] - 1, lags[^1] + (LegendShare * (lags.Length + 2))];
        Frame(plot, title, limits, Extent([0, .. responses.SelectMany(response => response)]));
        plot.ShowLegend(Alignment.UpperRight);
    }

    // From the quartiles, unless the channel is mostly one value, as a trigger is.
    private static double Deviation(double[] samples)
    {
        double[] known = [.. samples.Where(double.IsFinite).DefaultIfEmpty().Order()];
        double range = known[known.Length * 3 / 4] - known[known.Length / 4];
        double mean = known.Average();
        return range > 0 ? range / QuartileRange : Math.Sqrt(known.Average(value => Math.Pow(value - mean, 2)));
    }
}
