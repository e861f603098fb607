using System.CommandLine;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

internal sealed class DeblurCommand : RestoringCommand
{
    private readonly Option<string> psf = new("--psf")
    {
        Required = true,
        HelpName = "PSF",
        Description = $"The blur: {PsfForms.InWords}.",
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
        Description = "The prior's weight itself, and not a factor as for denoise. More is smoother. Measured by default.",
    };
    private readonly Option<string> noise = new("--noise")
    {
        HelpName = "SIGMA",
        Description = "The noise deviation, with white as 1 for a picture. Measured by default.",
    };
    private readonly Option<string> mask = new("--mask")
    {
        HelpName = "FILE",
        Description = "Marks gaps where it is not zero, which are filled in. It has the shape of IN, or of its axes of space.",
    };
    private readonly Option<bool> plain = new("--plain")
    {
        Description = "Take IN and the PSF as they are: no outliers, saturation, photon noise, floor at zero or pedestal.",
    };

    public DeblurCommand()
        : base(
            "deblur",
            "Undo a blur, known or not, in pictures, volumes and signals.",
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

    protected override string Activity => "Deblurring";

    protected override RestoreJob JobOf(ParseResult given) =>
        new DeblurJob
        {
            Psf = given.GetRequiredValue(psf),
            PsfAxes = given.GetValue(psfAxes),
            SavePsf = given.GetValue(savePsf),
            CenterPsf = given.GetValue(centerPsf),
            Prior = ParsePrior(given.GetValue(prior)),
            Strength = given.GetNumber(strength),
            Noise = given.GetNumber(noise),
            Mask = given.GetValue(mask),
            Plain = given.GetValue(plain),
        };

    protected override ComparisonObserver Comparing(ParseResult given, OutputFile picture, Action<double> report) =>
        new DeblurComparison(picture, report);

    private static Prior ParsePrior(string? name) =>
        name?.ToLowerInvariant() switch
        {
            null or "tv" => Prior.TotalVariation,
            "smooth" => Prior.Smooth,
            "patches" => Prior.Patches,
            string other => throw new ArgumentException(
                $"--prior is tv, smooth or patches, not '{other}'.{Spelling.Suggestion(other, ["tv", "smooth", "patches"])}"
            ),
        };
}
