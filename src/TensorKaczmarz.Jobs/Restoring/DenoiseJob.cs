using System.Text.Json.Serialization;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Jobs;

/// <summary>Removes the noise from pictures, volumes and recordings, as <c>tkz denoise</c> does.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed record DenoiseJob : RestoreJob
{
    /// <summary>The deviation of white noise, or one for each channel. A picture's white is 1. Null measures the noise.</summary>
    public IReadOnlyList<double>? Noise { get; init; }

    /// <summary>Multiplies the noise: more is smoother, and 0 removes none.</summary>
    public double Strength { get; init; } = 1;

    /// <summary>About the frequency, in Hz, of mains hum to remove from a recording.</summary>
    public double? Hum { get; init; }

    /// <summary>The channels and the rate of a recording.</summary>
    public TableSettings Table { get; init; } = new();

    internal override RestoreJob WithPaths(Func<string, string> map) => this;

    private protected override void Check(int inputCount) => _ = ToOptions();

    private protected override FileReport Restore(RestoreRun run)
    {
        DenoiseOptions options = ToOptions() with { CancellationToken = run.Token };
        return ArrayFile.Claims(run.Input) ? DenoiseArray(run, options) : DenoiseTable(run, options);
    }

    private static FileReport ReportOn(DenoiseResult result, string[] notes)
    {
        string axes = result.Data.Axes;

        // A microscope's channels may each be a part of their own.
        bool partsSpanChannels = result.Noise[0].Levels.Count == result.Data.ChannelNames.Count;
        IReadOnlyList<string> names = partsSpanChannels ? result.Data.ChannelNames : [];
        NoiseReport[] parts = [.. result.Noise.Select(model => new NoiseReport(model, names))];
        string fields = JsonFields.ToText(writer =>
        {
            writer.WriteString("axes", axes);
            NoiseReport.WriteAll(writer, parts);
        });
        return new FileReport($"Denoised {result.Data}. {NoiseReport.DescribeTypical(parts)}", notes, fields);
    }

    private DenoiseOptions ToOptions() =>
        new()
        {
            Noise = Noise is null ? null : new NoiseModel([.. Noise]),
            Strength = Strength,
            Hum = Hum,
            Rate = Table.Rate,
        };

    private FileReport DenoiseArray(RestoreRun run, DenoiseOptions options)
    {
        Table.RequireNoColumns(run.Input);
        (ArrayFile source, NamedArray data) = run.ReadArray();
        DenoiseResult result = Denoising.DenoiseInPlace(data, options with { OnProgress = run.Observer.OnProgress });
        bool isUnchanged = Hum is null && (Strength == 0 || result.Noise.All(noise => noise.Levels.Max() == 0));
        IReadOnlyList<string> losses = isUnchanged && run.TryCopyJpeg(source) ? [] : source.Save(run.Output, result.Data);
        run.Observer.OnArrayRestored(result.Data, estimate: null);
        return ReportOn(result, [.. source.Notes, .. result.Notes, .. losses]);
    }

    private FileReport DenoiseTable(RestoreRun run, DenoiseOptions options)
    {
        TableChannels table = run.OpenTable(path => TableChannels.Open(path, Table.Columns, Table.Rate, Table.Csv.ToOptions()));
        return new TableDenoising(table, options).Run(run);
    }
}
