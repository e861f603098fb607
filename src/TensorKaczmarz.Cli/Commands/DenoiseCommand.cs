using System.CommandLine;
using System.Globalization;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

internal sealed class DenoiseCommand : RestoringCommand
{
    private readonly Option<string> noise = new("--noise")
    {
        HelpName = "SIGMA",
        Description = "The noise deviation, or a,b,... for each channel, with white as 1 for a picture. Measured by default.",
    };
    private readonly Option<string> strength = new("--strength")
    {
        HelpName = "S",
        Description = "Multiplies the noise: 1 by default, more is smoother, and 0 removes none.",
    };
    private readonly Option<string> hum = new("--hum")
    {
        HelpName = "HZ",
        Description = "Remove mains hum of about this frequency, and its harmonics, from a recording.",
    };
    private readonly TableFlags tables = new();

    public DenoiseCommand()
        : base(
            "denoise",
            "Remove noise from pictures, volumes and recordings, with no clean examples.",
            "tkz denoise photo.jpg -o clean.png --compare both.png",
            "tkz denoise scans/*.nii.gz -o clean/",
            "tkz denoise cube.mat:Y -o clean.mat --axes yxc",
            "tkz denoise ecg.csv -o clean.csv --columns I,II --hum 50"
        ) => Declare(AnyInput, "Draw before, after, and what was removed.", [noise, strength, hum, .. tables.Symbols]);

    protected override string Activity => "Denoising";

    protected override Func<Job, FileReport> Prepare(ParseResult given)
    {
        double[]? levels = given.GetNumbers(noise);
        var options = new DenoiseOptions
        {
            Noise = levels is null ? null : new NoiseModel(levels),
            Strength = given.GetNumber(strength) ?? 1,
            Hum = given.GetFrequency(hum),
            Rate = tables.Rate(given),
        };
        return job => ArrayFile.Claims(job.Input) ? DenoiseArray(given, job, options) : DenoiseTable(given, job, options);
    }

    // The usual slip is a level in the file's own units, where a picture's white is 1.
    private static IEnumerable<string> NotesOnGivenNoise(NamedArray data, NoiseModel? given)
    {
        if (given is not null && data.Range is (0, 1) && given.Levels.Max() >= 1)
        {
            yield return string.Create(
                CultureInfo.InvariantCulture,
                $"--noise counts white as 1, so {given.Levels.Max()} is more than the picture's whole range. "
                    + $"Divide a level in 8 bits by 255, and one in 16 bits by 65535."
            );
        }
    }

    // A report outlives its input in a batch, so it must not hold the denoised values.
    private static FileReport ReportOn(DenoiseResult result, string[] notes)
    {
        string axes = result.Data.Axes;

        // A microscope's channels may each be a part of their own.
        bool partsSpanChannels = result.Noise[0].Levels.Count == result.Data.ChannelNames.Count;
        IReadOnlyList<string> names = partsSpanChannels ? result.Data.ChannelNames : [];
        NoiseReport[] parts = [.. result.Noise.Select(model => new NoiseReport(model, names))];
        return new FileReport($"Denoised {result.Data}. {NoiseReport.DescribeTypical(parts)}", notes, writer =>
        {
            writer.WriteString("axes", axes);
            NoiseReport.WriteAll(writer, parts);
        });
    }

    private FileReport DenoiseArray(ParseResult given, Job job, DenoiseOptions options)
    {
        tables.RequireNoColumns(given, job.Input);
        (ArrayFile source, NamedArray data) = job.ReadArray();

        // The work overwrites the input, so what is to be shown of it is set aside.
        Preview? before = job.Comparison is null ? null : new Preview(data);
        DenoiseResult result = ProgressBar.While(job.Title, report =>
            Denoising.DenoiseInPlace(data, options with { OnProgress = report })
        );

        IReadOnlyList<string> losses = source.Save(job.Output, result.Data);
        if (before is not null)
        {
            Comparison.Save(job.Comparison!, source, before, before.Of(result.Data), withRemoved: true, options.Rate);
        }

        return ReportOn(result, [.. source.Notes, .. NotesOnGivenNoise(data, options.Noise), .. result.Notes, .. losses]);
    }

    private FileReport DenoiseTable(ParseResult given, Job job, DenoiseOptions options) =>
        new TableDenoising(OpenTable(job, path => tables.Open(given, path)), options).Run(job);
}
