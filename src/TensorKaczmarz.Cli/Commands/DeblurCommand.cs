using System.CommandLine;
using System.Globalization;
using TensorKaczmarz.IO;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Cli;

internal sealed class DeblurCommand : TkzCommand
{
    private readonly Argument<string> input = new("IN") { Description = "A PNG, JPEG, TIFF, NIfTI or npy file." };
    private readonly Option<string> output = new("--output", "-o")
    {
        Required = true,
        HelpName = "OUT",
        Description = "The restored file, of the same kind.",
    };
    private readonly Option<string> psf = new("--psf")
    {
        Required = true,
        HelpName = "PSF",
        Description = $"The blur: {PsfArgument.Forms}.",
    };
    private readonly Option<string> prior = new("--prior")
    {
        HelpName = "tv|smooth",
        Description = "tv, the default, keeps edges; smooth is quicker.",
    };
    private readonly Option<string> strength = new("--strength")
    {
        HelpName = "S",
        Description = "The prior's weight. Estimated by default; more is smoother.",
    };
    private readonly Option<string> noise = new("--noise")
    {
        HelpName = "SIGMA",
        Description = "The noise deviation, with white as 1 for a picture. Estimated by default.",
    };
    private readonly Option<string> compare = new("--compare")
    {
        HelpName = "FILE.png",
        Description = "Draw before and after side by side.",
    };

    public DeblurCommand()
        : base(
            "deblur",
            "Restore a blurred or noisy picture, volume or signal.",
            "tkz deblur photo.jpg -o sharp.png --psf gaussian:2 --compare both.png",
            "tkz deblur shaken.png -o steady.png --psf motion:21:0",
            "tkz deblur scan.nii.gz -o clean.nii.gz --psf none"
        ) => AddAll(input, output, psf, prior, strength, noise, compare);

    protected override int Run(ParseResult given)
    {
        Psf blur = PsfArgument.Parse(given.GetRequiredValue(psf));
        var options = new RestoreOptions
        {
            Prior = given.GetValue(prior)?.ToLowerInvariant() switch
            {
                null or "tv" => Prior.TotalVariation,
                "smooth" => Prior.Smooth,
                string other => throw new ArgumentException(
                    $"--prior is tv or smooth, not '{other}'.{Usage.Suggestion(other, ["tv", "smooth"])}"
                ),
            },
            Strength = given.GetValue(strength) is { } weight ? Usage.Number(weight, strength.Name) : null,
            Noise = given.GetValue(noise) is { } deviation ? Usage.Number(deviation, noise.Name) : null,
        };
        RequireDifferent(given.GetValue(compare), given.GetValue(input), given.GetValue(output));
        using var file = new OutputFile(given.GetRequiredValue(output));
        using OutputFile? picture = PngOutput(given, compare);
        Scene scene = Scene.Read(
            given.GetRequiredValue(input),
            file.Path,
            volumePsf: blur.Lengths.Count(length => length > 1) == 3
        );
        Tensor3? before = picture is null ? null : scene.Preview();
        var deblurrer = new Deblurrer(blur, scene.Shape);
        RestoreReport[] reports = ProgressBar.While("Restoring", report =>
            Enumerable
                .Range(0, scene.Parts)
                .Select(part =>
                    scene.Restore(
                        part,
                        deblurrer,
                        options with
                        {
                            LeastNoise = scene.LeastNoise,
                            OnProgress = share => report((part + Math.Min(1, share)) / scene.Parts),
                        }
                    )
                )
                .ToArray()
        );
        file.Write(scene.Save);
        picture?.Write(stream => Comparison.Save(stream, before!, scene.Preview(), scene.IsPicture));
        file.Commit();
        picture?.Commit();

        double Median(Func<RestoreReport, double> value) => reports.Select(value).Order().ElementAt(reports.Length / 2);
        Console.WriteLine(
            string.Create(
                CultureInfo.InvariantCulture,
                $"Restored {(scene.Parts > 1 ? $"{scene.Parts} parts of " : "")}{scene.Shape}: noise {Median(one => one.Noise):G3}, strength {Median(one => one.Strength):G3}, {Median(one => one.Iterations)} iterations."
            )
        );
        if (reports.All(one => one.Converged))
        {
            return ExitCode.Done;
        }

        Messages.Warning(
            "the result was still changing when the iteration budget was spent. It was written; a larger --strength settles sooner."
        );
        return ExitCode.StoppedShort;
    }
}
