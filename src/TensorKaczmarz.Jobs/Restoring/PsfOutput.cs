using TensorKaczmarz.IO;

namespace TensorKaczmarz.Jobs;

/// <summary>Writes a PSF that was estimated, in a form that <c>--psf</c> reads.</summary>
internal static class PsfOutput
{
    /// <exception cref="ArgumentException">The name has no ending that can hold a PSF.</exception>
    public static void CheckName(string path)
    {
        if (Path.GetExtension(path).ToLowerInvariant() is not (".npy" or ".png" or ".tif" or ".tiff"))
        {
            throw new ArgumentException($"--save-psf writes .npy, .png or .tif, and '{path}' is none of those.");
        }
    }

    /// <summary>An npy file holds the weights exactly. In a picture the greatest is white.</summary>
    public static void Save(OutputFile output, PsfEstimate estimate)
    {
        Tensor3 weights = estimate.ToTensor();
        if (output.Path.EndsWith(".npy", StringComparison.OrdinalIgnoreCase))
        {
            output.Write(stream => Npy.Write(stream, weights));
            return;
        }

        Picture.FromTensor(weights / weights.AsSpan().ToArray().Max()).SaveTo(output);
    }
}
