using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>The gradient D along one axis: each entry's successor less itself, and 0 at the end.</summary>
internal static class AxisDifferences
{
    /// <summary>gradient = D·values</summary>
    public static void Take(GapGrid grid, int axis, ReadOnlySpan<double> values, Span<double> gradient)
    {
        int stride = grid.Strides[axis];
        values[stride..].CopyTo(gradient);
        Entrywise.Add(gradient[..^stride], values[..^stride], -1);
        ClearEnds(grid, axis, gradient);
    }

    /// <summary>sum += factor·Dᵀ·gradient. The gradient's ends, which D never writes, are cleared first.</summary>
    public static void AddTransposed(GapGrid grid, int axis, Span<double> gradient, double factor, Span<double> sum)
    {
        int stride = grid.Strides[axis];
        ClearEnds(grid, axis, gradient);
        Entrywise.Add(sum, gradient, -factor);
        Entrywise.Add(sum[stride..], gradient[..^stride], factor);
    }

    private static void ClearEnds(GapGrid grid, int axis, Span<double> gradient)
    {
        int stride = grid.Strides[axis];
        int run = stride * grid.Lengths[axis];
        for (int start = 0; start < gradient.Length; start += run)
        {
            gradient.Slice(start + run - stride, stride).Clear();
        }
    }
}
