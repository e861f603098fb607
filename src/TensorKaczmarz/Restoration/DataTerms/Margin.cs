using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// A first guess at what lies beyond the data: a fade from each border to the opposite one, so the grid has no seam.
/// </summary>
internal static class Margin
{
    /// <summary>Fills the margin of a plane that holds the data.</summary>
    public static void Fill(SceneGrid grid, FloatBuffer plane)
    {
        // Each axis also extends what the axes before it have filled.
        int[] filled = [.. grid.Blur.DataSize];
        for (int axis = 2; axis >= 0; axis--)
        {
            Fade(grid, plane.Span[grid.Fft.LineStart(0)..], axis, filled);
            filled[axis] = grid.Size[axis];
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Fade(SceneGrid grid, Span<float> values, int axis, int[] filled)
    {
        int[] strides = [grid.Fft.Rows * grid.Fft.LineStride, grid.Fft.LineStride, 1];
        int outer = axis == 0 ? 1 : 0;
        int inner = axis == 2 ? 1 : 2;
        int length = filled[axis];
        int toLast = (length - 1) * strides[axis];
        for (int index = length; index < grid.Size[axis]; index++)
        {
            double along = (index - length + 1.0) / (grid.Size[axis] - length + 1);
            float share = (float)Math.Pow(double.SinPi(along / 2), 2);
            int toIndex = index * strides[axis];
            for (int i = 0; i < filled[outer]; i++)
            {
                for (int j = 0; j < filled[inner]; j++)
                {
                    int first = (i * strides[outer]) + (j * strides[inner]);
                    values[first + toIndex] = ((1 - share) * values[first + toLast]) + (share * values[first]);
                }
            }
        }
    }
}
