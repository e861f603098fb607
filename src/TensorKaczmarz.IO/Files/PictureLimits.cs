namespace TensorKaczmarz.IO;

internal static class PictureLimits
{
    /// <summary>Refuses a picture that is empty or too large, from what its header says.</summary>
    public static void Require(long width, long height, long samples, long pages)
    {
        if (width < 1 || height < 1 || samples is < 1 or > ushort.MaxValue)
        {
            throw new InvalidDataException($"The picture is damaged: it claims {width}×{height} pixels of {samples} channels.");
        }

        double pixels = (double)width * height * pages;
        if (pixels > Limits.Pixels || pixels * samples > Limits.Values)
        {
            throw new InvalidDataException(
                $"The picture has {pages} × {width}×{height} pixels of {samples} channels, "
                    + FormattableString.Invariant($"and the limits are {Limits.Pixels:N0} pixels and {Limits.Values:N0} values.")
            );
        }
    }
}
