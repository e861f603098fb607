// Denoises a picture with no clean data. Then learns to clean a multichannel recording from clean examples, with TGDBEK.
//   Denoise                      on a picture and a signal that it makes up
//   Denoise TRAIN.csv TEST.csv   on recordings in which each column NAME has a twin NAME_noisy
using System.Globalization;
using Denoise;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using TensorKaczmarz;
using TensorKaczmarz.IO;
using TensorKaczmarz.ML;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
try
{
    if (args is [])
    {
        Photo.Run("denoise-picture.png");
    }

    (DataFrame train, DataFrame test) = args switch
    {
        [] => (Heartbeats.Record(rows: 8000, seed: 1), Heartbeats.Record(rows: 2000, seed: 2)),
        [string first, string second] => (Csv.Read(first), Csv.Read(second)),
        _ => throw new ArgumentException("Give no arguments, or TRAIN.csv TEST.csv."),
    };
    string[] names = [.. train.Columns.Select(column => column.Name)];
    string[] clean = [.. names.Where(name => names.Contains(name + "_noisy"))];
    if (clean.Length == 0)
    {
        throw new ArgumentException($"No column NAME has a twin NAME_noisy. The columns are: {string.Join(", ", names)}.");
    }

    string[] noisy = [.. clean.Select(name => name + "_noisy")],
        restored = [.. clean.Select(name => name + "_out")];

    var ml = new MLContext();
    MultichannelFilterTransformer filter = ml
        .Transforms.MultichannelFilter(restored, noisy, clean, solver: new Tgdbek { Eta = 0.5 })
        .Fit(train);
    IDataView result = filter.Transform(test);

    double[][] Channels(string[] columns) => [.. columns.Select(name => result.GetColumn<double>(name).ToArray())];
    (double[][] truth, double[][] before, double[][] after) = (Channels(clean), Channels(noisy), Channels(restored));
    double Microvolts(double[][] signal) =>
        1000
        * Math.Sqrt(
            signal.Zip(truth).SelectMany(channel => channel.First.Zip(channel.Second, (x, y) => (x - y) * (x - y))).Average()
        );

    Console.WriteLine($"Fitted {clean.Length} channels on {train.Rows.Count} rows. {filter.Result}");
    Console.WriteLine(
        $"RMS error on {test.Rows.Count} unseen rows: {Microvolts(before):0.0} µV before, {Microvolts(after):0.0} µV after."
    );
    Chart.Save("denoise.png", clean, truth, before, after);
    Console.WriteLine("Wrote denoise.png.");
    return 0;
}
catch (Exception error) when (error is ArgumentException or IOException or InvalidDataException or NotConvergedException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 1;
}
