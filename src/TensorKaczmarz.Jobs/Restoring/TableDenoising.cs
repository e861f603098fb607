using System.Globalization;
using Microsoft.ML;
using TensorKaczmarz.IO;
using TensorKaczmarz.ML;

namespace TensorKaczmarz.Jobs;

/// <summary>Streams a table's channels through the estimator, once for each of their rates.</summary>
internal sealed class TableDenoising(TableChannels table, DenoiseOptions options)
{
    private readonly MLContext ml = new();
    private readonly List<(TablePart Part, DenoiseTransformer Model)> parts = [];
    private readonly List<string> notes = [];

    public FileReport Run(RestoreRun run)
    {
        if (options.Noise is { Levels.Count: > 1 } given && given.Levels.Count != table.Names.Count)
        {
            string names = string.Join(", ", table.Names);
            throw new ArgumentException($"--noise has {given.Levels.Count} levels for {table.Names.Count} channels: {names}.");
        }

        WrittenTable written = table.Rewrite(run.Output, (channels, rate) => Denoise(new TablePart(table, channels, rate), run));
        string[] allNotes = [.. table.Notes, .. notes, .. parts.SelectMany(part => part.Model.Notes), .. written.Notes];
        TablePart.ShowFirst(parts, run.Observer);

        NoiseReport[] noises = [.. parts.Select(one => new NoiseReport(one.Model.Noise, one.Part.Names, one.Part.Rate))];
        string fields = JsonFields.ToText(writer =>
        {
            writer.WriteString("axes", "tc");
            writer.WriteNumber("rows", written.Rows);
            NoiseReport.WriteAll(writer, noises);
        });
        return new FileReport(Summarise(written.Rows, noises), allNotes, fields);
    }

    private static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);

    private static string Summarise(long rows, NoiseReport[] noises)
    {
        int channels = noises.Sum(noise => noise.Channels.Count);
        string counted = channels == 1 ? "1 channel" : $"{channels} channels";
        if (noises is [NoiseReport only])
        {
            string rate = only.Rate is null ? "" : Text($" at {only.Rate:G9} Hz");
            return $"Denoised {rows} rows of {counted}{rate}. {only.Describe("Noise")}";
        }

        IEnumerable<string> byRate = noises.Select(noise => noise.Describe(Text($"Noise at {noise.Rate:G9} Hz")));
        return string.Join(Environment.NewLine, [$"Denoised {counted}.", .. byRate]);
    }

    private IDataView Denoise(TablePart part, RestoreRun run)
    {
        string[] names = part.Names;
        DenoiseOptions own = options with { Rate = part.Rate, Hum = HumAt(part.Rate, names), Noise = NoiseOf(names) };
        DenoiseTransformer model = part.Fit(ml.Transforms.Denoise(names, names, own), run.Observer.OnProgress);
        parts.Add((part, model));
        return model.Transform(part.Channels);
    }

    // A sleep study has slow signals beside its fast ones, and those should not stop the work.
    private double? HumAt(double? rate, string[] names)
    {
        if (options.Hum is not null && rate is null)
        {
            throw new ArgumentException("--hum needs the sampling rate, and no column holds evenly spaced times. Give --rate.");
        }

        bool hasOtherRates = names.Length < table.Names.Count;
        if (options.Hum is null || rate > 2 * options.Hum || !hasOtherRates)
        {
            return options.Hum;
        }

        notes.Add(Text($"The channels at {rate:G9} Hz are too slow to hold hum of {options.Hum} Hz, so none was sought."));
        return null;
    }

    private NoiseModel? NoiseOf(string[] names)
    {
        if (options.Noise is not { Levels.Count: > 1 } given)
        {
            return options.Noise;
        }

        Dictionary<string, double> levels = table.Names.Zip(given.Levels).ToDictionary();
        return new NoiseModel([.. names.Select(name => levels[name])]);
    }
}
