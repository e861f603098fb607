using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Finds the values around a lamp that is far brighter than the level at which it was clipped. A prior that suits the rest of
/// the scene cannot draw such a lamp, and what it fails to draw would ring far and wide. So these values are only limits too.
/// </summary>
internal sealed class LampGlare
{
    // A lamp falls off as an edge of this many times the data's range would, and its glare reaches so many of the PSF's
    // deviations. Both were fitted on scikit-image's astronaut and coffee photos, with drawn lamps and with overexposure.
    private const double FittedContrast = 1.5;
    private const double FittedReach = 1.5;

    private readonly int[] size;
    private readonly int[] reaches;

    // The greatest step along each axis that the blur leaves of an edge of height 1.
    private readonly double[] steepest;

    public LampGlare(Blur blur)
    {
        size = blur.DataSize;
        double[][] profiles = [.. Enumerable.Range(0, 3).Select(axis => ArrayProfile.Along(blur.PsfSize, blur.Weights, axis))];
        steepest = [.. profiles.Select(profile => profile.Max())];
        reaches = [.. profiles.Select(profile => (int)Math.Ceiling(FittedReach * ArrayProfile.Moments(profile).Deviation))];
    }

    /// <summary>Whether each point is in the glare of a lamp; empty if none is.</summary>
    [MethodImpl(Simd.Hot)]
    public bool[] Find(FramedPlane plane, ClipLevels levels)
    {
        ReadOnlySpan<double> values = plane.Values;
        double contrast = FittedContrast * (levels.Upper - levels.Least);
        bool[] glare = [];
        for (int line = 0; line < plane.Lines && double.IsFinite(contrast); line++)
        {
            int start = plane.StartOf(line);
            for (int x = 0; x < size[2]; x++)
            {
                if (values[start + x] >= levels.Upper && FallsSteeply(plane, start + x, contrast))
                {
                    glare = glare is [] ? new bool[plane.Lines * plane.Width] : glare;
                    MarkAround(glare, line, x);
                }
            }
        }

        return glare;
    }

    private bool FallsSteeply(FramedPlane plane, int place, double contrast)
    {
        ReadOnlySpan<double> values = plane.Values;
        for (int axis = 0; axis < 3; axis++)
        {
            int step = size[axis] > 1 ? plane.Strides[axis] : 0;
            if (values[place] - double.MinNumber(values[place - step], values[place + step]) > contrast * steepest[axis])
            {
                return true;
            }
        }

        return false;
    }

    private void MarkAround(bool[] glare, int line, int x)
    {
        (int First, int End) Around(int axis, int index) =>
            (Math.Max(0, index - reaches[axis]), Math.Min(size[axis], index + reaches[axis] + 1));

        (int firstLayer, int endLayer) = Around(0, line / size[1]);
        (int firstRow, int endRow) = Around(1, line % size[1]);
        (int left, int right) = Around(2, x);
        for (int layer = firstLayer; layer < endLayer; layer++)
        {
            for (int row = firstRow; row < endRow; row++)
            {
                glare.AsSpan((((layer * size[1]) + row) * size[2]) + left, right - left).Fill(true);
            }
        }
    }
}
