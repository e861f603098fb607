using TensorKaczmarz;
using TensorKaczmarz.IO;

namespace Deblur;

/// <summary>A made-up scene with edges, fine detail and smooth shading: a sun, hills and a town.</summary>
internal static class TestCard
{
    private const int Height = 280,
        Width = 400;

    public static Tensor3 Sharp() => Tensor3.Create(Height, Width, 3, (i, j, k) => Color(j, i)[k]);

    /// <summary>Photographs the scene through a Gaussian blur, with 1% noise. Returns the sharp picture.</summary>
    public static Tensor3 SaveBlurred(string path, double sigma)
    {
        int reach = (int)Math.Ceiling(4 * sigma);
        double[] weights = [.. Enumerable.Range(-reach, (2 * reach) + 1).Select(at => Math.Exp(-at * at / (2 * sigma * sigma)))];
        double total = weights.Sum();
        double Blur(Func<int, double> line) => weights.Select((weight, at) => weight * line(at)).Sum() / total;

        // The scene goes on past the border, as it does for a camera.
        Tensor3 scene = Tensor3.Create(Height + (2 * reach), Width + (2 * reach), 3, (i, j, k) => Color(j - reach, i - reach)[k]);
        Tensor3 across = Tensor3.Create(scene.Rows, Width, 3, (i, j, k) => Blur(at => scene[i, j + at, k]));
        Tensor3 blurred = Tensor3.Create(Height, Width, 3, (i, j, k) => Blur(at => across[i + at, j, k]));
        Picture.FromTensor(blurred + (0.01 * Tensor3.Random(Height, Width, 3, seed: 1))).Save(path);
        return scene[reach..^reach, reach..^reach, ..];
    }

    private static double[] Color(int x, int y)
    {
        (int house, int across) = Math.DivRem(x + 100, 46);
        int roof = 150 + (house * 37 % 70);
        if (across < 38 && y > roof)
        {
            bool window = across % 10 is >= 5 and <= 8 && across < 33 && (y - roof) % 14 is >= 6 and <= 12;
            return window && (house + (across / 10) + ((y - roof) / 14)) % 5 != 0
                ? [0.95, 0.88, 0.55]
                : [0.12 + (0.06 * (house % 4)), 0.14, 0.26];
        }

        double fromSun = double.Hypot(x - 290, y - 70),
            glow = Math.Sin(12 * Math.Atan2(y - 70, x - 290)) > 0.5 && fromSun is > 36 and < 62 ? 0.25 : 0;
        return y > 140 + (25 * Math.Sin(x / 45.0)) + (7 * Math.Sin(x / 11.0)) ? [0.25, 0.3 + (y / 900.0), 0.35]
            : fromSun < 28 ? [0.97, 0.92, 0.7]
            : [0.35 + (y / 330.0) + glow, 0.45 + (y / 800.0) + glow, 0.75 - (y / 900.0)];
    }
}
