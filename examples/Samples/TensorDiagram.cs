using ScottPlot;
using ScottPlot.Plottables;

namespace Samples;

/// <summary>Draws a tensor's tube and slices, and below them the parts that meet in one tube of a t-product.</summary>
internal static class TensorDiagram
{
    private const int Depth = 4;

    // Each step in depth moves a cell this far up and to the right.
    private const double Slant = 0.45;

    public static void Save(string path)
    {
        using var plot = new Plot();
        plot.HideAxesAndGrid();
        plot.Layout.Frameless();
        plot.Axes.SetLimits(-2, 30, -18.3, 2.7);

        Block(plot, new(0, 0), rows: 4, columns: 3, (i, j, _) => i == 0 && j == 2);
        Caption(plot, new(2.2, -5), "A tube", "A(i, j, :)");
        Block(plot, new(8, 0), rows: 4, columns: 3, (i, _, _) => i == 1);
        Caption(plot, new(10.2, -5), "A horizontal slice", "A(i, :, :)");
        Block(plot, new(16, 0), rows: 4, columns: 3, (_, j, _) => j == 1);
        Caption(plot, new(18.2, -5), "A lateral slice", "A(:, j, :)");
        Block(plot, new(24, 0), rows: 4, columns: 3, (_, _, k) => k == 0);
        Caption(plot, new(26.2, -5), "A frontal slice", "A(:, :, k)");
        Label(plot, new(-0.6, -2), "i", size: 17);
        Label(plot, new(1.5, -4.4), "j", size: 17);
        Label(plot, new(0.2, 1.2), "k", size: 17);

        Block(plot, new(4, -11), rows: 4, columns: 3, (i, _, _) => i == 0);
        Caption(plot, new(6, -16), "A is 4×3×4", "the tubes of row i");
        Label(plot, new(10.8, -12.3), "*", size: 40);
        Block(plot, new(12.6, -11.5), rows: 3, columns: 2, (_, j, _) => j == 1);
        Caption(plot, new(14.2, -16), "X is 3×2×4", "the tubes of column j");
        Label(plot, new(18.4, -12), "=", size: 34);
        Block(plot, new(20.6, -11), rows: 4, columns: 2, (i, j, _) => i == 0 && j == 1);
        Caption(plot, new(22.4, -16), "B is 4×2×4", "their convolutions, summed");
        plot.SavePng(path, 864, 567);
    }

    // The three faces that show. The corner is the top left of the front one.
    private static void Block(Plot plot, Coordinates corner, int rows, int columns, Func<int, int, int, bool> isMarked)
    {
        Coordinates At(int i, int j, int k) => new(corner.X + j + (Slant * k), corner.Y - i + (Slant * k));

        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
            {
                Face(plot, [At(i, j, 0), At(i, j + 1, 0), At(i + 1, j + 1, 0), At(i + 1, j, 0)], isMarked(i, j, 0), shade: 0);
            }
        }

        for (int k = 0; k < Depth; k++)
        {
            for (int j = 0; j < columns; j++)
            {
                Face(plot, [At(0, j, k), At(0, j + 1, k), At(0, j + 1, k + 1), At(0, j, k + 1)], isMarked(0, j, k), shade: 0.05);
            }

            for (int i = 0; i < rows; i++)
            {
                Coordinates[] side = [At(i, columns, k), At(i + 1, columns, k), At(i + 1, columns, k + 1), At(i, columns, k + 1)];
                Face(plot, side, isMarked(i, columns - 1, k), shade: 0.13);
            }
        }
    }

    private static void Face(Plot plot, Coordinates[] corners, bool isMarked, double shade)
    {
        Polygon face = plot.Add.Polygon(corners);
        face.FillColor = (isMarked ? Colors.Orange : Colors.WhiteSmoke).MixedWith(Colors.Black, shade);
        face.LineColor = Colors.DimGray;
        face.LineWidth = 1;
    }

    private static void Caption(Plot plot, Coordinates place, string title, string detail)
    {
        Label(plot, new(place.X, place.Y - 0.3), title, size: 17).LabelBold = true;
        Label(plot, new(place.X, place.Y - 1.3), detail, size: 15);
    }

    private static Text Label(Plot plot, Coordinates place, string words, float size)
    {
        Text label = plot.Add.Text(words, place);
        label.LabelFontSize = size;
        label.LabelFontColor = Colors.Black;
        label.LabelAlignment = Alignment.MiddleCenter;
        return label;
    }
}
