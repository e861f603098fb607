namespace TensorKaczmarz.IO;

/// <summary>What a picture holds, and so which formats can hold it.</summary>
/// <param name="Shape">The height, the width and the channels of a page.</param>
/// <param name="Pages">How many there are.</param>
/// <param name="Type">How a sample is stored.</param>
/// <param name="Colors">How many of the channels make up a colour: 1, 3, or 4 for CMYK. Any others are bands.</param>
/// <param name="Alphas">The samples of a pixel that are not channels.</param>
/// <param name="IsPlanar">Whether a page's channels come before its rows in the array.</param>
internal sealed record PictureTraits(GridShape Shape, int Pages, ElementType Type, int Colors, int Alphas, bool IsPlanar)
{
    private const int MostPngSamples = 4;

    public int Height => Shape.Lengths[0];

    public int Width => Shape.Lengths[1];

    public int Samples => Shape.Channels + Alphas;

    /// <summary>The stored number that stands for white. Floating-point samples are kept as they are.</summary>
    public double White => Type.Range()?.Highest ?? 1;

    public static PictureFormat FormatOf(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".png" => PictureFormat.Png,
            ".jpg" or ".jpeg" => PictureFormat.Jpeg,
            ".tif" or ".tiff" or ".btf" or ".tf8" => PictureFormat.Tiff,
            _ => throw new ArgumentException($"A picture is written as .png, .jpg or .tif, and '{path}' is none of those."),
        };

    /// <exception cref="ArgumentException">The name ends in no picture format, or in one that would lose something.</exception>
    public void RequireFit(string path)
    {
        if (Loss(FormatOf(path)) is { } lost)
        {
            string extension = Path.GetExtension(path).ToLowerInvariant();
            throw new ArgumentException($"As {extension} the picture would lose {lost}. Write it as .tif instead.");
        }
    }

    private string? Loss(PictureFormat format) =>
        format switch
        {
            PictureFormat.Tiff => null,
            _ when Pages > 1 => "its pages",
            PictureFormat.Png when Colors == 4 || Samples > MostPngSamples => "its channels",
            PictureFormat.Png when Type is not { Kind: 'u', Size: <= 2 } => "its sample type",
            PictureFormat.Jpeg when Type is not { Kind: 'u', Size: 1 } => "its bit depth",
            PictureFormat.Jpeg when Alphas > 0 => "its alpha",
            PictureFormat.Jpeg when Shape.Channels > Colors => "its channels",
            _ => null,
        };
}
