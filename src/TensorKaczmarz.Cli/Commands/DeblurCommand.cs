using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

internal sealed class DeblurCommand : TkzCommand
{
    private readonly Argument<string> input = new("IN")
    {
        Description = "A PNG, JPEG, TIFF, NIfTI or npy file, FILE.mat:NAME or FILE.npz:NAME.",
    };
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
    private readonly Option<string> axes = new("--axes")
    {
        HelpName = "LETTERS",
        Description = "What each axis of IN is, such as yxc or tc: time, z, y, x, channels, or n for separate items.",
    };
    private readonly Option<string> compare = new("--compare")
    {
        HelpName = "FILE.png",
        Description = "Draw before and after side by side.",
    };
    private readonly Option<bool> json = new("--json") { Description = "Print the report as one JSON object." };

    public DeblurCommand()
        : base(
            "deblur",
            "Restore a blurred or noisy picture, volume or signal.",
            "tkz deblur photo.jpg -o sharp.png --psf gaussian:2 --compare both.png",
            "tkz deblur shaken.png -o steady.png --psf motion:21:0",
            "tkz deblur scan.nii.gz -o clean.nii.gz --psf none"
        ) => AddAll(input, output, psf, prior, strength, noise, axes, compare, json);

    protected override int Run(ParseResult given)
    {
        RestoreOptions options = ParseOptions(given);
        RequireDifferent(given.GetValue(compare), given.GetValue(input), given.GetValue(output));
        using var file = new OutputFile(given.GetRequiredValue(output));
        using OutputFile? picture = PngOutput(given, compare);

        ArrayFile source = ArrayFile.Read(given.GetRequiredValue(input));
        source.CheckOutputName(file.Path);
        List<string> notes = [.. source.Notes];
        Psf blur = PsfArgument.Parse(given.GetRequiredValue(psf), source, notes);
        NamedArray observed = given.GetValue(axes) is { } letters ? source.Data.WithAxes(letters) : source.Data;

        // Only a comparison needs the input afterwards.
        NamedArray working = picture is null ? observed : observed.Clone();
        RestoreResult result = ProgressBar.While("Restoring", report =>
            Deblurring.RestoreInPlace(working, blur, options with { OnProgress = report })
        );

        notes.AddRange(result.Notes);
        notes.AddRange(source.Save(file, result.Data));
        if (picture is not null)
        {
            Comparison.Save(picture, source, result.Data);
        }

        file.Commit();
        picture?.Commit();
        return Report(result, notes, given.GetValue(json));
    }

    private static Prior ParsePrior(string? name) =>
        name?.ToLowerInvariant() switch
        {
            null or "tv" => Prior.TotalVariation,
            "smooth" => Prior.Smooth,
            string other => throw new ArgumentException(
                $"--prior is tv or smooth, not '{other}'.{Usage.Suggestion(other, ["tv", "smooth"])}"
            ),
        };

    private static int Report(RestoreResult result, List<string> notes, bool asJson)
    {
        if (asJson)
        {
            JsonReport.Print(notes, writer => WriteFields(writer, result));
        }
        else
        {
            Console.WriteLine(Summary(result));
        }

        Messages.Notes(notes);
        if (result.Converged)
        {
            return ExitCode.Done;
        }

        Messages.Warning(
            "the result was still changing when the iteration budget was spent. "
                + "It was written; a larger --strength settles sooner."
        );
        return ExitCode.StoppedShort;
    }

    private static string Summary(RestoreResult result)
    {
        string parts = result.Parts.Count > 1 ? $"{result.Parts.Count} parts of " : "";
        double noise = Median(result, part => part.Noise);
        double strength = Median(result, part => part.Strength);
        double iterations = Median(result, part => part.Iterations);
        return string.Create(
            CultureInfo.InvariantCulture,
            $"Restored {parts}{result.PartShape}: noise {noise:G3}, strength {strength:G3}, {iterations} iterations."
        );
    }

    private static void WriteFields(Utf8JsonWriter writer, RestoreResult result)
    {
        writer.WriteString("axes", result.Data.Axes);
        writer.WriteNumber("parts", result.Parts.Count);
        writer.WriteNumber("noise", Median(result, part => part.Noise));
        writer.WriteNumber("strength", Median(result, part => part.Strength));
        writer.WriteNumber("iterations", Median(result, part => part.Iterations));
        writer.WriteBoolean("converged", result.Converged);
    }

    private static double Median(RestoreResult result, Func<RestoreReport, double> value) =>
        result.Parts.Select(value).Order().ElementAt(result.Parts.Count / 2);

    private RestoreOptions ParseOptions(ParseResult given) =>
        new()
        {
            Prior = ParsePrior(given.GetValue(prior)),
            Strength = given.GetNumber(strength),
            Noise = given.GetNumber(noise),
        };
}
