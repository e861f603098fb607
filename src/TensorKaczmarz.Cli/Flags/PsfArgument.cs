using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

internal static class PsfArgument
{
    public const string Forms = "gaussian:SIGMA, disk:RADIUS, motion:LENGTH:DEGREES, none, or a picture, volume or array file";

    private static readonly string[] Kinds = ["gaussian", "disk", "motion", "none"];

    /// <summary>The PSF. What reading its file had to guess or round is added to the notes.</summary>
    public static Psf Parse(string text, ArrayFile blurred, List<string> notes) =>
        text.ToLowerInvariant().Split(':') switch
        {
            ["none"] => Psf.None,
            ["gaussian", string sigma] => Psf.Gaussian(Usage.Number(sigma, "gaussian:SIGMA")),
            ["disk", string radius] => Psf.Disk(Usage.Number(radius, "disk:RADIUS")),
            ["motion", string length, string degrees] => Psf.Motion(
                Usage.Number(length, "motion:LENGTH"),
                Usage.Number(degrees, "motion:LENGTH:DEGREES")
            ),
            _ when text != "" && File.Exists(VariableFile.FileOf(text)) => Read(text, blurred, notes),
            string[] parts => throw new ArgumentException(
                $"--psf takes {Forms}, and '{text}' is none of those.{Usage.Suggestion(parts[0], Kinds.Except([parts[0]]))}"
            ),
        };

    private static Psf Read(string path, ArrayFile blurred, List<string> notes)
    {
        var file = ArrayFile.Read(path);
        notes.AddRange(file.Notes.Select(note => $"{path}: {note}"));
        return file.ToPsf(blurred);
    }
}
