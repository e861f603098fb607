using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

/// <summary>Before, after, and perhaps what was removed or the PSF, from left to right. Signals are drawn as lines.</summary>
internal static class Comparison
{
    // A small picture is enlarged.
    private const int SmallestSide = 320;
    private const int Gutter = 8;

    // A picture that is darker than this everywhere is stretched, as 12 bits stored in 16 need.
    private const double DimmestWhite = 0.2;

    // So many of the darkest and of the brightest values are let go, so that a hot pixel does not darken all the rest.
    private const double ShareClipped = 0.001;

    // A deconvolved stack gathers its haze into peaks. Beyond this factor it gets its own white, or it would be a flat blot.
    private const double MostSharedGain = 2;

    // What was removed is grey at zero, and black and white at this many deviations.
    private const double DeviationsShown = 3;

    // A PSF is enlarged to about this share of the picture's height.
    private const int HeightsPerPsf = 3;

    public static void Save(
        OutputFile output,
        ArrayFile input,
        Preview before,
        Preview after,
        bool withRemoved,
        double? rate,
        Tensor3? psf = null
    )
    {
        if (before.IsSignal)
        {
            TraceChart.Save(output, before.AsTraces(rate), after.AsTraces(rate), withRemoved);
            return;
        }

        (double black, double white) = Levels(before.Values, IsPicture(input));
        double ownWhite = Levels(after.Values, IsPicture(input)).White;
        bool outshines = ownWhite - black > MostSharedGain * (white - black) && white != 1;
        List<Panel> panels = [new(before.Values, black, white), new(after.Values, black, outshines ? ownWhite : white)];
        if (withRemoved)
        {
            Tensor3 removed = before.Values - after.Values;
            double reach = DeviationsShown * Deviation(removed);
            panels.Add(new Panel(removed, -reach, reach));
        }

        Tensor3 drawn = SideBySide(panels);
        Picture.FromTensor(psf is null ? drawn : WithPsf(drawn, psf)).SaveTo(output);
    }

    // The PSF stands in a black strip at the right. Its square root shows the faint parts too.
    private static Tensor3 WithPsf(Tensor3 drawn, Tensor3 psf)
    {
        int side = Math.Max(psf.Rows, psf.Columns);
        int zoom = Math.Max(1, drawn.Rows / HeightsPerPsf / side);
        int top = (drawn.Rows - (zoom * psf.Rows)) / 2;
        int left = drawn.Columns + Gutter + (zoom * (side - psf.Columns) / 2);
        double peak = Finite(psf).Max();
        return Tensor3.Create(drawn.Rows, drawn.Columns + Gutter + (zoom * side), drawn.Depth, (i, j, k) =>
        {
            if (j < drawn.Columns + Gutter)
            {
                return j < drawn.Columns ? drawn[i, j, k] : 1;
            }

            bool isInside = i >= top && i < top + (zoom * psf.Rows) && j >= left && j < left + (zoom * psf.Columns);
            return isInside ? Math.Sqrt(psf[(i - top) / zoom, (j - left) / zoom, 0] / peak) : 0;
        });
    }

    /// <summary>The levels are those of the result, since a value that marks a gap may lie far outside them.</summary>
    public static void SaveFilled(OutputFile output, ArrayFile input, Preview before, Preview after, double? rate)
    {
        if (before.IsSignal)
        {
            TraceChart.SaveFilled(output, before.AsTraces(rate), after.AsTraces(rate));
            return;
        }

        (double black, double white) = Levels(after.Values, IsPicture(input));
        Picture.FromTensor(SideBySide([new(before.Values, black, white), new(after.Values, black, white)])).SaveTo(output);
    }

    private static bool IsPicture(ArrayFile input) => input.Format is "PNG" or "JPEG" or "TIFF";

    private static Tensor3 SideBySide(List<Panel> panels)
    {
        Tensor3 first = panels[0].Values;
        int zoom = Math.Max(1, SmallestSide / Math.Max(first.Rows, first.Columns));
        int width = zoom * first.Columns;
        return Tensor3.Create(zoom * first.Rows, (panels.Count * (width + Gutter)) - Gutter, first.Depth, (i, j, k) =>
        {
            (int panel, int column) = Math.DivRem(j, width + Gutter);
            return column < width ? panels[panel].Shade(i / zoom, column / zoom, k) : 1;
        });
    }

    private static double[] Finite(Tensor3 values) => Array.FindAll(values.AsSpan().ToArray(), double.IsFinite);

    private static (double Black, double White) Levels(Tensor3 values, bool isPicture)
    {
        double[] sorted = Finite(values);
        Array.Sort(sorted);
        if (sorted is [] || (isPicture && sorted[^1] is > DimmestWhite and <= 1))
        {
            return (0, 1);
        }

        int clipped = (int)(ShareClipped * sorted.Length);
        return sorted[^(clipped + 1)] > sorted[clipped] ? (sorted[clipped], sorted[^(clipped + 1)]) : (sorted[0], sorted[^1]);
    }

    // From the mean size of normal values, since squares could overflow.
    private static double Deviation(Tensor3 values) => Math.Sqrt(Math.PI / 2) * Finite(values).DefaultIfEmpty().Average(Math.Abs);

    private sealed record Panel(Tensor3 Values, double Black, double White)
    {
        /// <summary>From 0 to 1. A gap is black.</summary>
        public double Shade(int i, int j, int k)
        {
            double value = Values[i, j, k];
            if (double.IsNaN(value))
            {
                return 0;
            }

            return White > Black ? Math.Clamp((value - Black) / (White - Black), 0, 1) : 0.5;
        }
    }
}
