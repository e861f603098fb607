namespace TensorKaczmarz.Jobs;

/// <summary>The ways to give a PSF, as the help and the refusals list them.</summary>
internal static class PsfForms
{
    public const string InWords =
        "gaussian:SIGMA (or Y,X,Z, and with a unit as in 1.5mm), disk:RADIUS, motion:LENGTH:DEGREES, none, "
        + "auto to estimate it, or a picture, volume, array or CSV file";
}
