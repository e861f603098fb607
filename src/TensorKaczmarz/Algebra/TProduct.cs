using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Algebra;

/// <summary>The t-product: transform the tubes, multiply slice by slice, and transform back.</summary>
internal static class TProduct
{
    // Vectors run along the longer side of the product, and along its rows once those are long enough to fill several.
    private const int LongRow = 32;

    public static Tensor3 Multiply(Tensor3 left, Tensor3 right, bool transposeLeft)
    {
        bool isGram = transposeLeft ? ReferenceEquals(left, right) : Transposition.Relates(left, right);
        if (isGram && AsMatrix(right) is null)
        {
            return Gram(left, right);
        }

        var leftScale = Scale.Of(left, "left");
        var rightScale = Scale.Of(right, "right");
        left = leftScale.Apply(left);
        right = rightScale.Apply(right);

        int rows = transposeLeft ? left.Columns : left.Rows;
        Tensor3 product = Tensor3.Uninitialized(rows, right.Columns, left.Depth, left.Transform);
        if (AsMatrix(left) is { } matrix)
        {
            MultiplySlices(matrix, Flattened(right), transposeLeft, product);
        }
        else
        {
            MultiplySlices(left, right, transposeLeft, product);
        }

        return Scale.Restore(product, leftScale.Exponent + rightScale.Exponent, "The product");
    }

    /// <summary>
    /// A's first frontal slice, if the others are zero. Every Fourier slice is then that one real matrix,
    /// so A∗X is its product with <see cref="Flattened"/> X and needs no transform.
    /// </summary>
    public static Tensor3? AsMatrix(Tensor3 a)
    {
        if (a.Depth == 1 || !a.Transform.IsFourier)
        {
            return null;
        }

        for (int tube = 0; tube < a.Values.Length; tube += a.Depth)
        {
            if (Entrywise.MaxMagnitude(a.Values.AsSpan(tube + 1, a.Depth - 1)) != 0)
            {
                return null;
            }
        }

        return a[.., .., ..1];
    }

    /// <summary>The same storage as a matrix, with the tubes of each row laid end to end.</summary>
    public static Tensor3 Flattened(Tensor3 x) => x.Reshaped(x.Rows, x.Columns * x.Depth, 1, TubeTransform.Fourier);

    // Aᵀ∗A takes one transform, and half of each product.
    private static Tensor3 Gram(Tensor3 left, Tensor3 right)
    {
        var scale = Scale.Of(left, "left");
        using var arena = new Arena();
        Spectrum a = Spectrum.Of(scale.Apply(right), Layout.RowMajor, arena);
        var gram = new Spectrum(a.Plan, a.Columns, a.Columns, Layout.ColumnMajor, arena);
        Workers.For(a.Count, a.ProductFlops(a.Columns), 0, (_, f) => Gemm.Gram(a[f].Adjoint, gram[f]));
        return Scale.Restore(gram.ToTensor(), 2 * scale.Exponent, "The product");
    }

    private static void MultiplySlices(Tensor3 left, Tensor3 right, bool transposeLeft, Tensor3 product)
    {
        bool byRows = right.Columns >= Math.Min(product.Rows, LongRow);
        Layout layout = byRows ? Layout.RowMajor : Layout.ColumnMajor;
        Layout leftLayout = transposeLeft ? Layout.RowMajor : layout;

        using var arena = new Arena();
        Spectrum a = Spectrum.Of(left, leftLayout, arena);
        var result = new Spectrum(a.Plan, product.Rows, right.Columns, layout, arena);
        Spectrum x = Spectrum.Of(right, a.Plan, layout, arena);
        a.Multiply(x, result, transposeLeft);
        result.CopyTo(product.Values);
    }
}
