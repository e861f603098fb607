// Fills the gaps and replaces the spikes in a table of sensors that it makes up, and draws the result.
using System.Globalization;
using Fill;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using TensorKaczmarz;
using TensorKaczmarz.ML;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
var random = new Random(1);
string[] names = Sensors.Names;
double[][] truth = Sensors.Record(days: 21, random);
double[][] damaged = [.. truth.Select((values, sensor) => Sensors.Damage(values, sensor, random))];
var table = new DataFrame(names.Zip(damaged, (name, values) => new DoubleDataFrameColumn(name, values)));

var ml = new MLContext();
FillTransformer model = ml.Transforms.FillGaps(names, names, new FillOptions { Outliers = true }).Fit(table);
int gaps = 0;
int spikes = 0;
DataFrame whole = model
    .Transform(table, row =>
    {
        gaps += row.Filled;
        spikes += row.Outliers.Count;
    })
    .ToDataFrame(maxRows: -1);
Console.WriteLine($"Filled {gaps} gaps and replaced {spikes} spikes, by {model.Method}.");

double[][] filled = [.. names.Select(name => whole.GetColumn<double>(name).ToArray())];
double shares = 0;
foreach ((int sensor, string name) in names.Index())
{
    double[] right = truth[sensor];
    IEnumerable<int> lost = Enumerable.Range(0, right.Length).Where(row => damaged[sensor][row] != right[row]);
    double error = Math.Sqrt(lost.Average(row => Math.Pow(filled[sensor][row] - right[row], 2)));
    double mean = right.Average();
    shares += error / Math.Sqrt(right.Average(value => Math.Pow(value - mean, 2)));
    Console.WriteLine($"{name}: the RMS error is {error:G3}, and the model expected {model.HeldBackErrors[sensor]:G3}.");
}

Console.WriteLine($"In all, the error is {100 * shares / names.Length:0.0}% of a sensor's deviation.");
Chart.Save("fill.png", truth, damaged, filled);
Console.WriteLine("Wrote fill.png.");
