using TensorKaczmarz;
using TensorKaczmarz.IO;

namespace Paper;

/// <summary>The pictures and the blurs of Examples 3 and 4.</summary>
internal static class Scenes
{
    /// <summary>The paper's blur sums to this along each row.</summary>
    public const double BlurGain = 1 / (Sigma * Math.PI);

    private const double Sigma = 4;

    // Shepp and Logan's head, with Toft's contrast: the density, the two half-axes, the centre, and the tilt in degrees.
    private static readonly (double Density, double A, double B, double X, double Y, double Tilt)[] Ellipses =
    [
        (1, 0.69, 0.92, 0, 0, 0),
        (-0.8, 0.6624, 0.874, 0, -0.0184, 0),
        (-0.2, 0.11, 0.31, 0.22, 0, -18),
        (-0.2, 0.16, 0.41, -0.22, 0, 18),
        (0.1, 0.21, 0.25, 0, 0.35, 0),
        (0.1, 0.046, 0.046, 0, 0.1, 0),
        (0.1, 0.046, 0.046, 0, -0.1, 0),
        (0.1, 0.046, 0.023, -0.08, -0.605, 0),
        (0.1, 0.023, 0.023, 0, -0.606, 0),
        (0.1, 0.023, 0.046, 0.06, -0.605, 0),
    ];

    /// <summary>The text describes a symmetric Toeplitz matrix. The tables come from a one-sided circulant one.</summary>
    public static Tensor3 Blur(int size, int depth, int band, bool symmetric)
    {
        double Weight(int i, int j) =>
            (symmetric ? Math.Abs(j - i) : (j - i + size) % size) is var gap && gap < band
                ? Math.Exp(-gap * gap / (2 * Sigma * Sigma))
                : 0;
        double[] sums = [.. Enumerable.Range(0, size).Select(i => Enumerable.Range(0, size).Sum(j => Weight(i, j)))];
        return Tensor3.Create(size, size, depth, (i, j, k) => k == 0 ? BlurGain * Weight(i, j) / sums[i] : 0);
    }

    /// <summary>The phantom, turned from −8° to 8° through the slices, with its brightness varying mildly, up to white.</summary>
    public static Tensor3 Phantom(int size, int depth) => Sampled(size, depth, (x, y, k) =>
        {
            double along = (double)k / (depth - 1);
            (x, y) = Turn(x, y, (16 * along) - 8);
            return (0.95 + (0.05 * Math.Sin(2 * Math.PI * along)))
                * Ellipses.Sum(ellipse =>
                    Turn(x - ellipse.X, y - ellipse.Y, -ellipse.Tilt) is var (u, v)
                    && double.Hypot(u / ellipse.A, v / ellipse.B) <= 1
                        ? ellipse.Density
                        : 0
                );
        });

    /// <summary>A stand-in for the paper's flower, which is not published.</summary>
    public static Tensor3 Flower(int size) => Sampled(size, 3, (x, y, k) =>
        {
            (double radius, double angle) = (double.Hypot(x, y), Math.Atan2(y, x));
            double[] color =
                radius < 0.18 ? [0.95, 0.7 + (0.15 * Math.Sin(70 * x) * Math.Sin(70 * y)), 0.1]
                : radius < 0.45 + (0.4 * Math.Abs(Math.Cos(4.5 * angle)))
                    ? [0.95, 0.15 + (0.6 * radius), 0.55 + (0.1 * Math.Cos(45 * angle))]
                : [0.05, 0.25 + (0.15 * Math.Sin((9 * x) + (4 * Math.Sin(5 * y)))), 0.1];
            return color[k];
        });

    /// <summary>The central square of a photo, resized.</summary>
    public static Tensor3 Photo(string path, int size)
    {
        Tensor3 photo = Picture.Read(path).ToTensor();
        double half = (Math.Min(photo.Rows, photo.Columns) - 1) / 2.0;
        return Sampled(size, 3, (x, y, k) =>
            photo[(int)((photo.Rows / 2.0) - (y * half)), (int)((photo.Columns / 2.0) + (x * half)), k % photo.Depth]
        );
    }

    public static Tensor3 Clipped(Tensor3 picture) =>
        Tensor3.Create(picture.Rows, picture.Columns, picture.Depth, (i, j, k) => Math.Clamp(picture[i, j, k], 0, 1));

    private static (double X, double Y) Turn(double x, double y, double degrees) =>
        double.SinCosPi(degrees / 180) is var (sin, cos) ? ((x * cos) - (y * sin), (x * sin) + (y * cos)) : default;

    // Each pixel is the mean of four points of a scene on [−1, 1]², with y upwards.
    private static Tensor3 Sampled(int size, int depth, Func<double, double, int, double> scene) =>
        Tensor3.Create(size, size, depth, (i, j, k) =>
            Enumerable
                .Range(0, 4)
                .Average(point =>
                    scene((((2 * j) + 0.5 + (point % 2)) / size) - 1, 1 - (((2 * i) + 0.5 + (point / 2)) / size), k)
                )
        );
}
