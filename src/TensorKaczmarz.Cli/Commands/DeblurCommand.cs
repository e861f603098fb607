using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

internal sealed class DeblurCommand : RestoringCommand
{
    private readonly Option<string> psf = new("--psf")
    {
        Required = true,
        HelpName = "PSF",
        Description = $"The blur: {PsfArgument.Forms}.",
    };
    private readonly Option<string> savePsf = new("--save-psf")
    {
        HelpName = "FILE",
        Description = "Write the PSF that --psf auto finds, as npy, PNG or TIFF.",
    };
    private readonly Option<string> psfAxes = new("--psf-axes")
    {
        HelpName = "LETTERS",
        Description = "The order of the PSF's axes or widths, such as zyx. By default the depth is last.",
    };
    private readonly Option<bool> centerPsf = new("--center-psf")
    {
        Description = "Move the PSF's centre of mass to the middle of its array, so that the result is not shifted.",
    };
    private readonly Option<string> prior = new("--prior")
    {
        HelpName = "tv|smooth|patches",
        Description = "tv, the default, keeps edges; smooth is quicker; patches is best for photos, and slow.",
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
    private readonly Option<string> mask = new("--mask")
    {
        HelpName = "FILE",
        Description = "Not zero at the bad values, which are filled in. It has the shape of IN, or of its axes of space.",
    };
    private readonly Option<bool> plain = new("--plain")
    {
        Description = "Take IN and the PSF as they are: no outliers, saturation, photon noise, floor at zero or pedestal.",
    };

    public DeblurCommand()
        : base(
            "deblur",
            "Restore a blurred or noisy picture, volume or signal.",
            "tkz deblur photo.jpg -o sharp.png --psf gaussian:2 --compare both.png",
            "tkz deblur shaken.png -o steady.png --psf motion:21:0",
            "tkz deblur shaken.png -o steady.png --psf auto --prior patches --save-psf shake.npy",
            "tkz deblur scan.nii.gz -o clean.nii.gz --psf none"
        ) =>
        Declare(
            "PNG, JPEG, TIFF, NIfTI or npy files, FILE.mat:NAME or FILE.npz:NAME.",
            "Draw before and after side by side, and a PSF that was estimated.",
            [psf, savePsf, psfAxes, centerPsf, prior, strength, noise, mask, plain]
        );

    protected override string Activity => "Restoring";

    protected override Func<Job, FileReport> Prepare(ParseResult given)
    {
        RestoreOptions options = ParseOptions(given);
        string? psfPath = given.GetValue(savePsf);
        if (psfPath is not null)
        {
            if (!given.GetRequiredValue(psf).Equals("auto", StringComparison.OrdinalIgnoreCase))
            {
                throw new ArgumentException("--save-psf writes the PSF that --psf auto finds, so it takes no other --psf.");
            }

            PsfOutput.CheckName(psfPath);
            RequireRoomFor(given, savePsf, given.GetValue(mask));
        }

        return job => Deblur(job, given.GetRequiredValue(psf), given.GetValue(psfAxes), psfPath, options);
    }

    private static FileReport Deblur(Job job, string psf, string? psfAxes, string? psfPath, RestoreOptions options)
    {
        using OutputFile? psfFile = psfPath is null ? null : new OutputFile(psfPath);
        (ArrayFile source, NamedArray observed) = job.ReadArray();
        List<string> notes = [.. source.Notes];
        Psf blur = PsfArgument.Parse(psf, psfAxes, source, observed, notes);

        // Only a comparison needs the input afterwards, when it is known which axis the PSF has made the depth.
        NamedArray working = job.Comparison is null ? observed : observed.Clone();
        RestoreResult result = ProgressBar.While(job.Title, report =>
            Deblurring.RestoreInPlace(working, blur, options with { OnProgress = report })
        );

        foreach (string warning in result.Warnings)
        {
            Messages.Warning(warning);
        }

        notes.AddRange(result.Notes);
        notes.AddRange(Save(job, source, result));
        if (job.Comparison is not null)
        {
            var after = new Preview(result.Data);
            Tensor3? found = result.Estimate?.ToTensor();
            Comparison.Save(job.Comparison, source, after.Of(observed), after, withRemoved: false, rate: null, found);
        }

        if (psfFile is not null && result.Estimate is not null)
        {
            PsfOutput.Save(psfFile, result.Estimate);
            psfFile.Commit();
        }

        return ReportOn(result, notes);
    }

    private static bool IsUnchanged(RestoreResult result) => result.Estimate is { Verdict: not BlurVerdict.Blurred };

    // Compressing a JPEG again would change it.
    private static IReadOnlyList<string> Save(Job job, ArrayFile source, RestoreResult result)
    {
        static bool NamesJpeg(string path) => Path.GetExtension(path).ToLowerInvariant() is ".jpg" or ".jpeg";

        bool staysJpeg = source.Format == "JPEG" && NamesJpeg(job.Input) && NamesJpeg(job.Output.Path);
        if (!IsUnchanged(result) || !staysJpeg)
        {
            return source.Save(job.Output, result.Data);
        }

        byte[] original = File.ReadAllBytes(job.Input);
        job.Output.Write(stream => stream.Write(original));
        return [];
    }

    private static Prior ParsePrior(string? name) =>
        name?.ToLowerInvariant() switch
        {
            null or "tv" => Prior.TotalVariation,
            "smooth" => Prior.Smooth,
            "patches" => Prior.Patches,
            string other => throw new ArgumentException(
                $"--prior is tv, smooth or patches, not '{other}'.{Usage.Suggestion(other, ["tv", "smooth", "patches"])}"
            ),
        };

    // A report outlives its input in a batch, so it must not hold the restored values.
    private static FileReport ReportOn(RestoreResult result, List<string> notes)
    {
        const string Unsettled =
            "the result was still changing when the iteration budget was spent. "
            + "It was written; a larger --strength settles sooner.";
        string axes = result.Data.Axes;
        IReadOnlyList<RestoreReport> parts = result.Parts;
        IReadOnlyList<string> warnings = result.Warnings;
        BlurVerdict? verdict = result.Estimate?.Verdict;
        return new FileReport(Summary(result), notes, writer => WriteFields(writer, axes, parts, warnings, verdict))
        {
            Shortfall = result.Converged ? null : Unsettled,
        };
    }

    private static string Summary(RestoreResult result)
    {
        string parts = result.Parts.Count > 1 ? $"{result.Parts.Count} parts of " : "";
        if (IsUnchanged(result))
        {
            return $"Left {parts}{result.PartShape} unchanged: no blur to undo was found.";
        }

        double noise = Median(result.Parts, part => part.Noise);
        double strength = Median(result.Parts, part => part.Strength);
        double iterations = Median(result.Parts, part => part.Iterations);
        return string.Create(
            CultureInfo.InvariantCulture,
            $"Restored {parts}{result.PartShape}: noise {noise:G3}, strength {strength:G3}, {iterations} iterations."
        );
    }

    private static void WriteFields(
        Utf8JsonWriter writer,
        string axes,
        IReadOnlyList<RestoreReport> parts,
        IReadOnlyList<string> warnings,
        BlurVerdict? verdict
    )
    {
        if (verdict is not null)
        {
            writer.WriteString("verdict", JsonNamingPolicy.CamelCase.ConvertName($"{verdict}"));
        }

        writer.WriteString("axes", axes);
        writer.WriteNumber("parts", parts.Count);
        writer.WriteNumber("noise", Median(parts, part => part.Noise));
        writer.WriteNumber("strength", Median(parts, part => part.Strength));
        writer.WriteNumber("iterations", Median(parts, part => part.Iterations));
        writer.WriteBoolean("converged", parts.All(part => part.Converged));
        writer.WriteStartArray("warnings");
        foreach (string warning in warnings)
        {
            writer.WriteStringValue(warning);
        }

        writer.WriteEndArray();
    }

    private static double Median(IReadOnlyList<RestoreReport> parts, Func<RestoreReport, double> value) =>
        parts.Select(value).Order().ElementAt(parts.Count / 2);

    private RestoreOptions ParseOptions(ParseResult given) =>
        new()
        {
            Prior = ParsePrior(given.GetValue(prior)),
            Strength = given.GetNumber(strength),
            Noise = given.GetNumber(noise),
            Mask = given.GetValue(mask) is string path ? ArrayFile.Read(path).Data : null,
            CenterPsf = given.GetValue(centerPsf),
            Plain = given.GetValue(plain),
        };
}
