using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// A periodic grid and a blur on it. There the blur is a t-product of higher order whose slices are diagonal:
/// H, one number a frequency.
/// </summary>
internal sealed class BlurGrid
{
    private readonly FloatBuffer response;
    private readonly float[] laneRoughness;

    /// <param name="size">The layers, the rows and the width.</param>
    /// <param name="blur">The PSF.</param>
    /// <param name="arena">Holds H.</param>
    public BlurGrid(int[] size, Blur blur, Arena arena)
    {
        Size = size;
        Fft = new GridFft(size[0], size[1], size[2]);
        MemoryGuard.Require(Fft.PlaneLength, $"A {string.Join('×', size)} grid");

        Roughness = [.. Enumerable.Range(0, size[2]).Select(frequency => Rough(frequency, size[2]))];
        laneRoughness = new float[Fft.Blocks * Fft.Lanes];
        for (int line = 0; line < laneRoughness.Length; line++)
        {
            laneRoughness[line] = Rough(line / size[1], size[0]) + Rough(line % size[1], size[1]);
        }

        response = arena.Floats((long)Fft.Blocks * Fft.BlockLength);
        TransformPsf(blur);
    }

    public int[] Size { get; }

    public GridFft Fft { get; }

    /// <summary>|∇|² along the last axis, for each of its frequencies.</summary>
    public float[] Roughness { get; }

    /// <summary>The least length from this one on that the axis can transform quickly.</summary>
    public static int FastLength(int axis, int length)
    {
        int step = axis switch
        {
            2 => GridFft.WidthStep,
            0 when length > 1 => 2,
            _ => 1,
        };
        return step * Fft<float>.NextFastLength((length + step - 1) / step);
    }

    /// <summary>H for one block of frequencies.</summary>
    public Span<float> Response(int block) => response.Span.Slice(block * Fft.BlockLength, Fft.BlockLength);

    /// <summary>|∇|² along the leading axes, for each lane of a block.</summary>
    public ReadOnlySpan<float> LaneRoughness(int block) => laneRoughness.AsSpan(block * Fft.Lanes, Fft.Lanes);

    private static float Rough(int frequency, int length) => (float)Math.Pow(2 * double.SinPi((double)frequency / length), 2);

    private static int Wrapped(int offset, int length) => ((offset % length) + length) % length;

    private void TransformPsf(Blur blur)
    {
        using Arena scratch = Arena.Borrow();
        FloatBuffer plane = scratch.Floats(Fft.PlaneLength);
        plane.Span.Clear();
        for (int at = 0; at < blur.Weights.Length; at++)
        {
            (int layer, int row, int column) = blur.OffsetOf(at);
            int line = (Wrapped(layer, Size[0]) * Size[1]) + Wrapped(row, Size[1]);
            plane.Span[Fft.LineStart(line) + Wrapped(column, Size[2])] += (float)blur.Weights[at];
        }

        Fft.RunLeadingAxes(plane, inverse: false);
        Fft.Filter(plane, plane, inputs: 1, outputs: 0, (block, values, _) => values.CopyTo(Response(block)));
    }
}
