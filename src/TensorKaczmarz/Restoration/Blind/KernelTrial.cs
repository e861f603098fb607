namespace TensorKaczmarz.Restoration;

/// <summary>
/// Decides whether a PSF is the blur of a whole picture. The search always ends on some PSF: in a sharp photo on the softness
/// of its edges and the grain of its scene, and in one that is partly blurred on a compromise.
/// </summary>
internal static class KernelTrial
{
    private const int RegionSide = 768;

    // The sketch only has to guess what lies past the border and in the gaps.
    private const double EdgeCost = 1e-3;

    // Gains are averaged over neighbourhoods of about so many blocks. Flat ones show nothing, so the best tenth are looked at,
    // or so many.
    private const int BlocksPerNeighbourhood = 3;
    private const double TellingShare = 0.1;
    private const int MostTelling = 16;

    // These were set on the pictures that KernelSearch names: sharp, blurred, and blurred in part. A sharp one gives a PSF
    // that is this narrow or this peaked. Such a PSF must gain so many nats for each point, and any must gain so many in the
    // telling neighbourhoods.
    private const double FittedNarrow = 1.45;
    private const double FittedPeaked = 0.13;
    private const double FittedSlightGain = 0.15;
    private const double FittedTellingGain = 0.06;

    // A place is sharp if it has this much fine detail, and so many times what the PSF leaves and what soft places have.
    private const double FittedSharpDetail = 0.2;
    private const double FittedDetailOverPsf = 2;
    private const double FittedDetailOverSoft = 8;

    // Compression and denoising leave noise that is not white. This much, where the picture spans 1, makes it so again.
    private const double FittedDither = 0.005;

    // In a copy so many times smaller, the gradients of noise have a kurtosis of 2, and those of waves and slopes have less.
    private const double EdgeScale = 3;
    private const double FittedLeastKurtosis = 2.5;

    /// <summary>Whether some gradients are far longer than most. Without such edges any PSF fits.</summary>
    public static bool HasEdges(GreyPicture picture) => Kurtosis(picture.Shrunk(EdgeScale)) > FittedLeastKurtosis;

    public static BlurVerdict Judge(GreyPicture picture, BlurKernel kernel)
    {
        GreyPicture gains = Gains(picture.Cut(TellingRegion.Find(picture, RegionSide)).Normalized(), kernel);
        float[] local = [.. gains.Shrunk(BlocksPerNeighbourhood).Values.Where(float.IsFinite).OrderDescending()];
        if (local is [])
        {
            return BlurVerdict.TooLittleDetail;
        }

        var detail = new FineDetail();
        (double sharpest, double soft) = detail.Of(picture);
        bool isNarrow = kernel.Spread < FittedNarrow;
        if ((isNarrow || kernel.TypicalWeight > FittedPeaked) && local.Average() < FittedSlightGain)
        {
            BlurVerdict verdict = isNarrow || sharpest > FittedSharpDetail ? BlurVerdict.Sharp : BlurVerdict.Unexplained;
            return sharpest > 0 ? verdict : BlurVerdict.TooLittleDetail;
        }

        double explained = Math.Max(FittedDetailOverPsf * detail.LeftBy(kernel), FittedDetailOverSoft * soft);
        if (!isNarrow && sharpest > Math.Max(FittedSharpDetail, explained))
        {
            return BlurVerdict.Unexplained;
        }

        float tellingGain = local[Math.Min(MostTelling, (int)(TellingShare * local.Length))];
        return tellingGain < FittedTellingGain ? BlurVerdict.Unexplained : BlurVerdict.Blurred;
    }

    private static double Kurtosis(GreyPicture picture)
    {
        double count = 0;
        double squares = 0;
        double fourths = 0;
        for (int row = 1; row < picture.Height; row++)
        {
            for (int column = 1; column < picture.Width; column++)
            {
                double fall = picture[row, column] - picture[row - 1, column];
                double run = picture[row, column] - picture[row, column - 1];
                double square = (fall * fall) + (run * run);
                if (double.IsFinite(square))
                {
                    count++;
                    squares += square;
                    fourths += square * square;
                }
            }
        }

        return squares > 0 ? count * fourths / (squares * squares) : 0;
    }

    // How much better the PSF explains each block than a sharp photo's does.
    private static GreyPicture Gains(GreyPicture region, BlurKernel kernel)
    {
        var random = new Random(0);
        float Dithered(float value) => value + (float)(FittedDither * Math.Sqrt(12) * (random.NextDouble() - 0.5));

        var sketch = new EdgeSketch(region with { Values = Array.ConvertAll(region.Values, Dithered) }, kernel.Reach);
        sketch.Draw(kernel, EdgeCost);
        GreyPicture ifBlurred = BlurEvidence.Surprise(sketch, kernel);
        GreyPicture ifSharp = BlurEvidence.Surprise(sketch, BlurKernel.Soft);
        return ifSharp with { Values = [.. ifSharp.Values.Zip(ifBlurred.Values, (sharp, blurred) => sharp - blurred)] };
    }
}
