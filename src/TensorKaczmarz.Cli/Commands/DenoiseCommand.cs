using System.CommandLine;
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

    protected override RestoreJob JobOf(ParseResult given) =>
        new DenoiseJob
        {
            Noise = given.GetNumbers(noise),
            Strength = given.GetNumber(strength) ?? 1,
            Hum = given.GetFrequency(hum),
            Table = tables.Settings(given),
        };

    protected override ComparisonObserver Comparing(ParseResult given, OutputFile picture, Action<double> report) =>
        new DenoiseComparison(picture, tables.Rate(given), report);
}
