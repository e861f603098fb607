using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>The gradient D along one axis: the entry a lag further on less each entry, and 0 where there is none.</summary>
internal static class AxisDifferences
{
    /// <summary>gradient = D·values</summary>
    public static void Take(GapGrid grid, int axis, ReadOnlySpan<double> values, Span<double> gradient, int lag = 1)
    {
        int distance = lag * grid.Strides[axis];
        values[distance..].CopyTo(gradient);
        Entrywise.Add(gradient[..^distance], values[..^distance], -1);
        ClearEnds(grid, axis, distance, gradient);
    }

    /// <summary>sum += factor·Dᵀ·gradient. The gradient's ends, which D never writes, are cleared first.</summary>
    public static void AddTransposed(GapGrid grid, int axis, Span<double> gradient, double factor, Span<double> sum, int lag = 1)
    {
        int distance = lag * grid.Strides[axis];
        ClearEnds(grid, axis, distance, gradient);
        Entrywise.Add(sum, gradient, -factor);
        Entrywise.Add(sum[distance..], gradient[..^distance], factor);
    }

    private static void ClearEnds(GapGrid grid, int axis, int distance, Span<double> gradient)
    {
        int run = grid.Strides[axis] * grid.Lengths[axis];
        for (int start = 0; start < gradient.Length; start += run)
        {
            gradient.Slice(start + run - distance, distance).Clear();
        }
    }
}
