using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

internal static class PsfArgument
{
    public const string Forms = "gaussian:SIGMA, disk:RADIUS, motion:LENGTH:DEGREES, none, or a picture, volume or array file";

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
            _ when File.Exists(text) => ArrayFile.Read(text).ToPsf(),
            string[] parts => throw new ArgumentException(
                $"--psf takes {Forms}, and '{text}' is none of those.{Usage.Suggestion(parts[0], Kinds.Except([parts[0]]))}"
            ),
        };
}
