namespace TensorKaczmarz.IO;

internal static class AxisOrder
{
    /// <summary>A copy with the last index running fastest instead of the first. With the shape reversed, it goes the other way.</summary>
    [System.Runtime.CompilerServices.MethodImpl(Kernels.Simd.Hot)]
    public static double[] FromFortran(double[] values, int[] shape)
    {
        double[] reordered = Limits.Allocate(values.Length);
        int[] index = new int[shape.Length],
            strides = new int[shape.Length];
        for (int axis = 0, stride = 1; axis < shape.Length; stride *= shape[axis++])
        {
            strides[axis] = stride;
        }

        for (int to = 0, from = 0; to < values.Length; to++)
        {
            reordered[to] = values[from];
            int axis = shape.Length - 1;
            for (; axis >= 0 && ++index[axis] == shape[axis]; axis--)
            {
                from -= (shape[axis] - 1) * strides[axis];
                index[axis] = 0;
            }

            from += axis < 0 ? 0 : strides[axis];
        }

        return reordered;
    }
}
