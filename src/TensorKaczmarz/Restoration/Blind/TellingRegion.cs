using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Chooses the part of a large picture that tells most of its blur: that with strong edges in every direction.</summary>
internal static class TellingRegion
{
    private const int CellSide = 32;

    // Gradients are taken over a few points, since neighbours in a blurred picture differ by little but noise.
    private const int Span = 4;

    /// <summary>A region of about side² points, or all of a picture that has no more.</summary>
    public static PictureRegion Find(GreyPicture picture, int side)
    {
        int height = Math.Min(picture.Height, Math.Max(side, side * side / picture.Width));
        int width = Math.Min(picture.Width, side * side / height);
        int rows = height / CellSide;
        int columns = width / CellSide;
        var cells = new Edges[picture.Height / CellSide, picture.Width / CellSide];
        Workers.For(cells.GetLength(0), picture.Values.Length, cells, (cells, row) => MeasureRow(picture, row, cells));

        IEnumerable<(int Row, int Column)> corners =
            from row in Enumerable.Range(0, ((picture.Height - height) / CellSide) + 1)
            from column in Enumerable.Range(0, ((picture.Width - width) / CellSide) + 1)
            select (row, column);
        (int top, int left) = corners.MaxBy(corner => WeakestDirection(cells, corner.Row, corner.Column, rows, columns));
        return new PictureRegion(top * CellSide, left * CellSide, height, width);
    }

    private static void MeasureRow(GreyPicture picture, int row, Edges[,] cells)
    {
        for (int column = 0; column < cells.GetLength(1); column++)
        {
            cells[row, column] = Measure(picture, row * CellSide, column * CellSide);
        }
    }

    // Each gradient counts by its length, not its square, so that a few lamps do not decide.
    [MethodImpl(Simd.Hot)]
    private static Edges Measure(GreyPicture picture, int top, int left)
    {
        double tall = 0;
        double wide = 0;
        double slant = 0;
        for (int row = top; row < top + CellSide - Span; row += 2)
        {
            for (int column = left; column < left + CellSide - Span; column += 2)
            {
                double fall = picture[row + Span, column] - picture[row, column];
                double run = picture[row, column + Span] - picture[row, column];
                double length = Math.Sqrt((fall * fall) + (run * run));
                if (length > 0)
                {
                    tall += fall * fall / length;
                    wide += run * run / length;
                    slant += fall * run / length;
                }
            }
        }

        return new Edges(tall, wide, slant);
    }

    // The lesser eigenvalue of the summed structure tensor.
    private static double WeakestDirection(Edges[,] cells, int top, int left, int rows, int columns)
    {
        double tall = 0;
        double wide = 0;
        double slant = 0;
        for (int row = top; row < top + rows; row++)
        {
            for (int column = left; column < left + columns; column++)
            {
                tall += cells[row, column].Tall;
                wide += cells[row, column].Wide;
                slant += cells[row, column].Slant;
            }
        }

        return ((tall + wide) / 2) - double.Hypot((tall - wide) / 2, slant);
    }

    private readonly record struct Edges(double Tall, double Wide, double Slant);
}
