using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// A periodic grid and a blur on it. There the blur is a t-product of higher order whose slices are diagonal: H, one number a frequency.
/// Sizes are [layers, rows, width]; an image is [height, 1, width] and a signal [1, 1, samples].
/// </summary>
internal sealed class BlurGrid
{
    private readonly FloatBuffer response;
    private readonly float[] laneRoughness;

    public BlurGrid(int[] size, int[] psfLengths, double[] psf, Arena arena)
    {
        Fft = new GridFft(size[0], size[1], size[2]);
        MemoryGuard.Require(Fft.PlaneLength, $"A {string.Join('×', size)} grid");
        Roughness = [.. Enumerable.Range(0, size[2]).Select(k => Rough(k, size[2]))];
        laneRoughness =
        [
            .. Enumerable
                .Range(0, Fft.Blocks * Fft.Lanes)
                .Select(line => Rough(line / size[1], size[0]) + Rough(line % size[1], size[1])),
        ];
        response = arena.Floats((long)Fft.Blocks * Fft.BlockLength);

        using Arena scratch = Arena.Borrow();
        FloatBuffer plane = scratch.Floats(Fft.PlaneLength);
        plane.Span.Clear();
        for (int at = 0; at < psf.Length; at++)
        {
            int Wrapped(int axis, int index) => (((index - (psfLengths[axis] / 2)) % size[axis]) + size[axis]) % size[axis];
            int line =
                (Wrapped(0, at / psfLengths[2] / psfLengths[1]) * size[1]) + Wrapped(1, at / psfLengths[2] % psfLengths[1]);
            plane.Span[Fft.LineStart(line) + Wrapped(2, at % psfLengths[2])] += (float)psf[at];
        }

        Fft.RunLeadingAxes(plane, inverse: false);
        Fft.Filter(plane, plane, inputs: 1, outputs: 0, (block, values, _) => values.CopyTo(Response(block)));
    }

    public GridFft Fft { get; }

    /// <summary>|∇|² along the last axis, for each of its frequencies.</summary>
    public float[] Roughness { get; }

    /// <summary>Where the data's axes go. Axes of length 1 are dropped, so that vectors and the real FFT have something to run along.</summary>
    public static int[] Arrange(IReadOnlyList<int> data, IReadOnlyList<int> lengths) =>
        lengths.Where((_, axis) => data[axis] > 1).ToArray() switch
        {
            [] => [1, 1, 1],
            [int samples] => [1, 1, samples],
            [int height, int width] => [height, 1, width],
            int[] three => three,
        };

    /// <summary>The least length from this one on that the axis can transform quickly.</summary>
    public static int FastLength(int axis, int length)
    {
        int step =
            axis == 2 ? GridFft.WidthStep
            : length > 1 && axis == 0 ? 2
            : 1;
        return step * Fft<float>.NextFastLength((length + step - 1) / step);
    }

    /// <summary>H for one block of frequencies.</summary>
    public Span<float> Response(int block) => response.Span.Slice(block * Fft.BlockLength, Fft.BlockLength);

    /// <summary>|∇|² along the leading axes, for each lane of a block.</summary>
    public ReadOnlySpan<float> LaneRoughness(int block) => laneRoughness.AsSpan(block * Fft.Lanes, Fft.Lanes);

    private static float Rough(int frequency, int length) => (float)Math.Pow(2 * double.SinPi((double)frequency / length), 2);
}
