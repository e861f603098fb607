using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Estimates the one PSF that some pictures share: a search in the first that can tell, and a trial on each.</summary>
internal static class PsfEstimator
{
    private const int MostPictures = 4;
    private const int LeastSide = 48;

    // A channel's plane, and then the brightness with its copies.
    private const int SharedPlanes = 3;

    /// <exception cref="ArgumentException">They are signals or volumes, or the mask does not fit them.</exception>
    public static PsfEstimate Estimate(IReadOnlyList<GridView> parts, RestoreOptions options)
    {
        GridShape shape = parts[0].Shape;
        RequirePicture(shape);
        int planes = shape.Channels + SharedPlanes;
        MemoryGuard.Require(shape.Points / 2.0, $"Estimating the PSF of {shape}", "Cut a part out.", planes);
        GridView[] pictures = [.. Sampling.Spread(parts.Count, Math.Min(parts.Count, MostPictures)).Select(i => parts[(int)i])];

        BlurKernel? kernel = null;
        foreach (GridView view in pictures)
        {
            GridView? mask = options.Mask is null ? null : GapMask.Over(view, options.Mask);
            GreyPicture? picture = shape.Lengths.Take(2).Min() < LeastSide ? null : Brightness.Of(view, mask);
            if (picture is null || !KernelTrial.HasEdges(picture))
            {
                continue;
            }

            BlurKernel tried = kernel ?? KernelSearch.Run(picture, view == pictures[0] ? options.OnProgress : null);
            BlurVerdict verdict = KernelTrial.Judge(picture, tried);
            if (verdict is BlurVerdict.Sharp or BlurVerdict.Unexplained)
            {
                return new PsfEstimate(kernel is null ? verdict : BlurVerdict.Unexplained, Psf.None);
            }

            kernel = verdict == BlurVerdict.Blurred ? tried : kernel;
        }

        return kernel is null
            ? new PsfEstimate(BlurVerdict.TooLittleDetail, Psf.None)
            : new PsfEstimate(BlurVerdict.Blurred, Psf.FromArray(kernel.Weights, kernel.Height, kernel.Width));
    }

    private static void RequirePicture(GridShape shape)
    {
        if (shape.Lengths is [_] or [_, _, > 1])
        {
            string kind = shape.Lengths.Count == 1 ? "signal" : "volume";
            throw new ArgumentException(
                $"A PSF can be estimated only from a flat picture, and this is a {kind} of {shape}. Give the PSF itself."
            );
        }
    }
}
