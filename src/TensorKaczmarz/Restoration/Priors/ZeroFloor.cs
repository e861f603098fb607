using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Where each channel is zero, for a scene that is held as components. It covers all that the data can see.</summary>
internal sealed class ZeroFloor
{
    // Where the scene is not seen, the floor lies this far down.
    private const float Bottomless = -1e30f;

    // Whether the floor matters is judged on so many lines.
    private const int SampledLines = 256;

    private readonly SceneGrid grid;
    private readonly Observation source;
    private readonly double[] drift;

    // For each channel, how the floor varies along a line.
    private readonly float[][] profiles;

    public ZeroFloor(SceneGrid grid, Observation source)
    {
        this.grid = grid;
        this.source = source;
        drift = grid.Blur.Drift();
        profiles = [.. Enumerable.Range(0, source.Components).Select(ProfileOf)];
    }

    /// <summary>Raises one line of the components to the nearest values at which no channel is negative.</summary>
    /// <param name="planes">The components, which are not changed.</param>
    /// <param name="line">Of the grid.</param>
    /// <param name="rises">Takes how far each component must rise, one line after the other.</param>
    [MethodImpl(Simd.Hot)]
    public void RiseOf(FloatBuffer[] planes, int line, Span<float> rises)
    {
        rises.Clear();
        (int layer, int row) = Math.DivRem(line, grid.Fft.Rows);
        if (!grid.IsSeen(0, layer) || !grid.IsSeen(1, row))
        {
            return;
        }

        int width = grid.Fft.Width;
        using Arena arena = Arena.Borrow();
        Span<float> shortfall = arena.Floats(width).Span;
        for (int channel = 0; channel < planes.Length; channel++)
        {
            ReadOnlySpan<float> shares = source.SharesOf(channel);
            profiles[channel].CopyTo(shortfall);
            for (int component = 0; component < planes.Length; component++)
            {
                SplitKernels.Mix(shortfall, 1, grid.Line(planes[component], line), -shares[component]);
            }

            double zero = source.ZeroOf(channel, Signed(0, layer) + drift[0], Signed(1, row) + drift[1], drift[2]);
            SplitKernels.KeepPositive(shortfall, (float)zero);
            for (int component = 0; component < planes.Length; component++)
            {
                SplitKernels.Mix(rises.Slice(component * width, width), 1, shortfall, shares[component]);
            }
        }
    }

    /// <summary>The root-mean-square depth of a scene below the floor, within the data.</summary>
    public double DepthOf(FloatBuffer[] scene)
    {
        int[] size = grid.Blur.DataSize;
        int count = Math.Min(size[0] * size[1], SampledLines * Math.Max(1, SampledLines / size[2]));
        var rises = new float[scene.Length * grid.Fft.Width];
        double sum = 0;
        foreach (long line in Sampling.Spread(size[0] * size[1], count))
        {
            RiseOf(scene, ((int)line / size[1] * grid.Fft.Rows) + ((int)line % size[1]), rises);
            for (int component = 0; component < scene.Length; component++)
            {
                foreach (float rise in rises.AsSpan(component * grid.Fft.Width, size[2]))
                {
                    sum += rise * rise;
                }
            }
        }

        return Math.Sqrt(sum / count / size[2] / scene.Length);
    }

    // The grid wraps round, so its far end lies before the data.
    private int Signed(int axis, int index) =>
        index < grid.Blur.DataSize[axis] + (grid.Blur.PsfSize[axis] / 2) ? index : index - grid.Size[axis];

    private float[] ProfileOf(int channel)
    {
        double Fall(int index) => source.ZeroOf(channel, 0, 0, Signed(2, index)) - source.ZeroOf(channel, 0, 0, 0);
        return [.. Enumerable.Range(0, grid.Fft.Width).Select(index => grid.IsSeen(2, index) ? (float)Fall(index) : Bottomless)];
    }
}
