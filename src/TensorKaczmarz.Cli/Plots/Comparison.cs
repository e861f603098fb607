using ScottPlot;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

/// <summary>Before on the left and after on the right; for a signal, two lines.</summary>
internal static class Comparison
{
    // Shrinking a large picture would hide the very blur in question, so its centre is shown. A small one is enlarged.
    private const int LargestSide = 1500;
    private const int SmallestSide = 320;
    private const int Gutter = 8;

    // A picture that is darker than this everywhere is stretched, as 12 bits stored in 16 need.
    private const double DimmestWhite = 0.2;

    private const int ChartWidth = 1200;
    private const int ChartHeight = 500;

    public static void Save(OutputFile output, ArrayFile input, NamedArray restored)
    {
        Tensor3 before = Preview.Of(input.Data.WithAxes(restored.Axes));
        Tensor3 after = Preview.Of(restored);
        bool isPicture = input.Format is "PNG" or "JPEG" or "TIFF";
        if (!isPicture && (before.Rows == 1 || before.Columns == 1))
        {
            output.Write(stream => stream.Write(Chart(before, after)));
        }
        else
        {
            Picture.FromTensor(SideBySide(before, after, isPicture)).SaveTo(output);
        }
    }

    private static byte[] Chart(Tensor3 before, Tensor3 after)
    {
        using var plot = new Plot();
        plot.Add.Signal(FirstChannel(before), color: Colors.Silver).LegendText = "before";
        plot.Add.Signal(FirstChannel(after), color: Colors.DarkOrange).LegendText = "after";
        return plot.GetImageBytes(ChartWidth, ChartHeight, ImageFormat.Png);
    }

    private static double[] FirstChannel(Tensor3 signal) => signal[.., .., ..1].AsSpan().ToArray();

    private static Tensor3 SideBySide(Tensor3 before, Tensor3 after, bool isPicture)
    {
        (double black, double white) = Levels(before, isPicture);
        int rows = Math.Min(before.Rows, LargestSide);
        int columns = Math.Min(before.Columns, LargestSide);
        int top = (before.Rows - rows) / 2;
        int left = (before.Columns - columns) / 2;
        int zoom = Math.Max(1, SmallestSide / Math.Max(rows, columns));
        int width = zoom * columns;

        double Shown(Tensor3 side, int i, int j, int k) =>
            (side[top + (i / zoom), left + (j / zoom), k] - black) / Math.Max(white - black, double.Epsilon);

        double Pixel(int i, int j, int k)
        {
            if (j < width)
            {
                return Shown(before, i, j, k);
            }

            return j < width + Gutter ? 1 : Shown(after, i, j - width - Gutter, k);
        }

        return Tensor3.Create(zoom * rows, (2 * width) + Gutter, before.Depth < 3 ? 1 : 3, Pixel);
    }

    private static (double Black, double White) Levels(Tensor3 values, bool isPicture)
    {
        double least = double.PositiveInfinity;
        double most = double.NegativeInfinity;
        foreach (double value in values.AsSpan())
        {
            least = Math.Min(least, value);
            most = Math.Max(most, value);
        }

        return isPicture && most is > DimmestWhite and <= 1 ? (0, 1) : (least, most);
    }
}
