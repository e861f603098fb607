namespace TensorKaczmarz.Tests;

/// <summary>Scenes that go on past the border, blurred by the plain sum that defines convolution.</summary>
internal static class Scenes
{
    public static double Blocks(int[] point, int channel) =>
        (0.2 * channel) + (point.Select((index, axis) => (index + 100) / (11 + (3 * axis))).Sum() % 3 * 0.3);

    /// <summary>Both as one tube, in the shape's layout.</summary>
    public static (Tensor3 Sharp, Tensor3 Observed) Observe(
        GridShape shape,
        Psf psf,
        double noise,
        Func<int[], int, double> scene
    )
    {
        (int[] lengths, double[] weights) = psf.On(shape);
        int[][] offsets =
        [
            .. weights.Select((_, at) => Index(at, lengths).Select((k, axis) => (lengths[axis] / 2) - k).ToArray()),
        ];
        Tensor3 sharp = new(1, 1, shape.Size),
            observed = noise * Tensor3.Random(1, 1, shape.Size, 1);
        var moved = new int[lengths.Length];
        Dictionary<(int, int, int, int), double> known = [];
        for (int at = 0; at < shape.Size; at++)
        {
            (int channel, int[] point) = (
                at / shape.ChannelStride % shape.Channels,
                Index(at / shape.PointStride % shape.Points, [.. shape.Lengths])
            );
            sharp.Values[at] = scene(point, channel);
            for (int tap = 0; tap < weights.Length; tap++)
            {
                for (int axis = 0; axis < moved.Length; axis++)
                {
                    moved[axis] = point[axis] + offsets[tap][axis];
                }

                (int, int, int, int) key = (channel, moved[0], moved[moved.Length / 2], moved[^1]);
                observed.Values[at] +=
                    weights[tap] * (known.TryGetValue(key, out double value) ? value : known[key] = scene(moved, channel));
            }
        }

        return (sharp, observed);
    }

    private static int[] Index(int at, int[] lengths) =>
        [.. lengths.Select((length, axis) => at / lengths.Skip(axis + 1).Aggregate(1, (x, y) => x * y) % length)];
}
