using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

internal static class PsfArgument
{
    public const string Forms = "gaussian:SIGMA, disk:RADIUS, motion:LENGTH:DEGREES, none, or a picture or npy file";

    private static readonly string[] Kinds = ["gaussian", "disk", "motion", "none"];

    public static Psf Parse(string text) =>
        text.ToLowerInvariant().Split(':') switch
        {
            ["none"] => Psf.None,
            ["gaussian", string sigma] => Psf.Gaussian(Usage.Number(sigma, "gaussian:SIGMA")),
            ["disk", string radius] => Psf.Disk(Usage.Number(radius, "disk:RADIUS")),
            ["motion", string length, string degrees] => Psf.Motion(
                Usage.Number(length, "motion:LENGTH"),
                Usage.Number(degrees, "motion:LENGTH:DEGREES")
            ),
            _ when File.Exists(text) => Read(text),
            string[] parts => throw new ArgumentException(
                $"--psf takes {Forms}, and '{text}' is none of those.{Usage.Suggestion(parts[0], Kinds.Except([parts[0]]))}"
            ),
        };

    // A colour picture of a PSF counts by its brightness, and one of several pages is a volume.
    private static Psf Read(string path)
    {
        if (PictureSignature.Of(InputFile.Head(path, 8)) is null)
        {
            NpyArray array = InputFile.Read(path, NpyArray.Read);
            return Psf.FromArray(array.Values, array.Shape);
        }

        var picture = Picture.Read(path);
        if (!picture.IsOpaque)
        {
            throw new ArgumentException($"{path} is partly transparent, so its weights are ambiguous. Flatten it onto black.");
        }

        double[][] pages =
        [
            .. Enumerable
                .Range(0, picture.PageCount)
                .Select(page => picture.Page(page).Chunk(picture.Shape.Channels).Select(pixel => (double)pixel.Sum()).ToArray()),
        ];
        return Psf.FromArray(
            [.. pages[0].SelectMany((_, at) => pages.Select(page => page[at]))],
            [.. picture.Shape.Lengths, pages.Length]
        );
    }
}
