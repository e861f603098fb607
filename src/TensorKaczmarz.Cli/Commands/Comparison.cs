using ScottPlot;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

/// <summary>Before on the left and after on the right; for a signal, two lines.</summary>
internal static class Comparison
{
    // Shrinking a large picture would hide the very blur in question, so its centre is shown. A small one is enlarged.
    private const int LargestSide = 1500,
        SmallestSide = 320,
        Gutter = 8;

    public static void Save(Stream stream, Tensor3 before, Tensor3 after, bool isPicture)
    {
        if (!isPicture && (before.Rows == 1 || before.Columns == 1))
        {
            using var plot = new Plot();
            plot.Add.Signal(before.Values, color: Colors.Silver).LegendText = "before";
            plot.Add.Signal(after.Values, color: Colors.DarkOrange).LegendText = "after";
            stream.Write(plot.GetImageBytes(1200, 500, ImageFormat.Png));
            return;
        }

        (double black, double white) =
            isPicture && before.Values.Max() is > 0.2 and <= 1 ? (0, 1) : (before.Values.Min(), before.Values.Max());
        (int rows, int columns) = (Math.Min(before.Rows, LargestSide), Math.Min(before.Columns, LargestSide));
        int zoom = Math.Max(1, SmallestSide / Math.Max(rows, columns)),
            width = zoom * columns;
        double Shown(Tensor3 side, int i, int j, int k) =>
            (side[((side.Rows - rows) / 2) + (i / zoom), ((side.Columns - columns) / 2) + (j / zoom), k] - black)
            / Math.Max(white - black, double.Epsilon);
        Picture
            .FromTensor(Tensor3.Create(zoom * rows, (2 * width) + Gutter, before.Depth < 3 ? 1 : 3, (i, j, k) => j < width
                        ? Shown(before, i, j, k)
                    : j < width + Gutter ? 1
                    : Shown(after, i, j - width - Gutter, k)))
            .Saver(".png")(stream);
    }
}
