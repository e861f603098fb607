using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>An even selection of overlapping, Hann-windowed patches of the data.</summary>
internal sealed class Patches
{
    // These bound the cost of measuring, whatever the size of the data.
    private const int MostPatches = 100;
    private const int MostPoints = 1 << 20;

    // The usual side of a patch: long enough to resolve a spectrum, and short enough that some patches hold no edge.
    private const int SignalSide = 512;
    private const int ImageSide = 64;
    private const int VolumeSide = 20;

    private readonly int[] dataSize;
    private readonly float[][] windows;

    /// <param name="blur">The PSF and the size of the data.</param>
    /// <param name="psfsPerPatch">A patch is at least so many times as long as the PSF, where the data allows.</param>
    public Patches(Blur blur, int psfsPerPatch)
    {
        int usualSide = blur.Axes.Length switch
        {
            <= 1 => SignalSide,
            2 => ImageSide,
            _ => VolumeSide,
        };
        dataSize = blur.DataSize;
        Size = [.. dataSize.Zip(blur.PsfSize, (data, psf) => Math.Min(data, Math.Max(usualSide, psfsPerPatch * psf)))];
        windows = [.. Size.Select(Hann)];
        Corners = ChooseCorners();
    }

    /// <summary>The layers, the rows and the width of each patch.</summary>
    public int[] Size { get; }

    /// <summary>Where each patch starts, on each axis of the data.</summary>
    public int[][] Corners { get; }

    /// <summary>The shares of a patch's window that fall on values which are missing, and on the glare of a lamp.</summary>
    [MethodImpl(Simd.Hot)]
    public (double Missing, double Glare) FlawsIn(Observation observed, int[] corner)
    {
        double missing = 0;
        double glare = 0;
        for (int line = 0; line < Size[0] * Size[1]; line++)
        {
            (int layer, int row) = Math.DivRem(line, Size[1]);
            int dataLine = ((corner[0] + layer) * dataSize[1]) + corner[1] + row;
            int first = (dataLine * dataSize[2]) + corner[2];
            foreach (ref readonly Flaw flaw in observed.Flaws.On(dataLine))
            {
                int i = flaw.Point - first;
                float weight = i >= 0 && i < Size[2] ? windows[0][layer] * windows[1][row] * windows[2][i] : 0;
                missing += flaw.IsLimit ? 0 : weight * weight;
                glare += flaw.Kind == FlawKind.Glare ? weight * weight : 0;
            }
        }

        return (missing / observed.Components, glare / observed.Components);
    }

    /// <summary>Fills a plane with one patch of a component, less its mean and windowed, and with zeros round it.</summary>
    [MethodImpl(Simd.Hot)]
    public void Cut(Observation observed, int component, int[] corner, GridFft fft, Span<float> plane)
    {
        plane.Clear();
        double mean = 0;
        for (int line = 0; line < Size[0] * Size[1]; line++)
        {
            (int layer, int row) = Math.DivRem(line, Size[1]);
            Span<float> values = plane.Slice(fft.LineStart((layer * fft.Rows) + row), Size[2]);
            int dataLine = ((corner[0] + layer) * dataSize[1]) + corner[1] + row;
            observed.Read(component, dataLine, corner[2], values);
            for (int i = 0; i < values.Length; i++)
            {
                float weight = windows[0][layer] * windows[1][row] * windows[2][i];
                mean += weight * weight * values[i];
            }
        }

        for (int line = 0; line < Size[0] * Size[1]; line++)
        {
            (int layer, int row) = Math.DivRem(line, Size[1]);
            Span<float> values = plane.Slice(fft.LineStart((layer * fft.Rows) + row), Size[2]);
            for (int i = 0; i < values.Length; i++)
            {
                float weight = windows[0][layer] * windows[1][row] * windows[2][i];
                values[i] = (float)(weight * (values[i] - mean));
            }
        }
    }

    // Scaled to unit energy, so that white noise has the power σ².
    private static float[] Hann(int length)
    {
        double[] window = [.. Enumerable.Range(0, length).Select(i => Math.Pow(double.SinPi((i + 0.5) / length), 2))];
        double norm = Entrywise.Norm(window);
        return [.. window.Select(value => (float)(value / norm))];
    }

    private int[][] ChooseCorners()
    {
        // Patches overlap by half or more.
        int[] counts = [.. dataSize.Zip(Size, (data, patch) => 1 + (int)Math.Ceiling(2.0 * (data - patch) / patch))];
        int total = counts[0] * counts[1] * counts[2];
        int affordable = Math.Clamp(MostPoints / (Size[0] * Size[1] * Size[2]), 1, MostPatches);

        var corners = new int[Math.Min(total, affordable)][];
        for (int i = 0; i < corners.Length; i++)
        {
            int[] index = Blur.IndexOf((int)((long)total * i / corners.Length), counts);
            corners[i] = [.. index.Select((place, axis) => StartOf(axis, place, counts[axis]))];
        }

        return corners;
    }

    private int StartOf(int axis, int index, int count) =>
        count == 1 ? 0 : (int)((long)(dataSize[axis] - Size[axis]) * index / (count - 1));
}
