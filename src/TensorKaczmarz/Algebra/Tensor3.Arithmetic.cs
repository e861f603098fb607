using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz;

public sealed partial class Tensor3
{
    /// <summary>The t-product.</summary>
    public static Tensor3 operator *(Tensor3 left, Tensor3 right)
    {
        ArgumentNullException.ThrowIfNull(left);
        return left.Multiply(right);
    }

    /// <summary>Scales every entry.</summary>
    public static Tensor3 operator *(double factor, Tensor3 tensor)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        Tensor3 scaled = Zeros(tensor.Rows, tensor.Columns, tensor.Depth, tensor.Transform);
        Entrywise.Add(scaled.Values, tensor.Values, factor);
        return scaled;
    }

    /// <summary>Scales every entry.</summary>
    public static Tensor3 operator *(Tensor3 tensor, double factor) => factor * tensor;

    /// <summary>Divides every entry.</summary>
    public static Tensor3 operator /(Tensor3 tensor, double divisor) => 1 / divisor * tensor;

    /// <summary>Adds entry by entry.</summary>
    public static Tensor3 operator +(Tensor3 left, Tensor3 right) => Combine(left, right, 1);

    /// <summary>Subtracts entry by entry.</summary>
    public static Tensor3 operator -(Tensor3 left, Tensor3 right) => Combine(left, right, -1);

    /// <summary>Negates every entry.</summary>
    public static Tensor3 operator -(Tensor3 tensor) => -1 * tensor;

    /// <summary>The t-product A∗X.</summary>
    /// <exception cref="ArgumentException">The shapes do not fit, or an entry is not finite.</exception>
    public Tensor3 Multiply(Tensor3 x)
    {
        Operand.RequireFit(this, x, transposed: false);
        return TProduct.Multiply(this, x, transposeLeft: false);
    }

    /// <summary>Aᵀ∗Y, without forming the transpose.</summary>
    /// <exception cref="ArgumentException">The shapes do not fit, or an entry is not finite.</exception>
    public Tensor3 MultiplyTransposed(Tensor3 y)
    {
        Operand.RequireFit(this, y, transposed: true);
        return TProduct.Multiply(this, y, transposeLeft: true);
    }

    /// <summary>Aᵀ: each frontal slice transposed, and, under the t-product, all but the first in reverse order.</summary>
    public Tensor3 Transpose() => Transposition.Of(this);

    /// <summary>⟨A, B⟩, the sum of the products of matching entries.</summary>
    public double InnerProduct(Tensor3 other)
    {
        RequireSameShape(this, other);
        return Entrywise.Dot(Values, other.Values);
    }

    /// <summary>‖A‖_F, the root of the sum of the squared entries.</summary>
    public double FrobeniusNorm() => Entrywise.Norm(Values);

    /// <summary>‖A − reference‖_F / ‖reference‖_F. Against a zero reference it is ‖A‖_F.</summary>
    public double RelativeError(Tensor3 reference)
    {
        double distance = (this - reference).FrobeniusNorm();
        double size = reference.FrobeniusNorm();
        return size > 0 ? distance / size : distance;
    }

    private static Tensor3 Combine(Tensor3 left, Tensor3 right, double factor)
    {
        RequireSameShape(left, right);
        Tensor3 sum = left.Clone();
        Entrywise.Add(sum.Values, right.Values, factor);
        return sum;
    }

    private static void RequireSameShape(Tensor3 left, Tensor3 right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        if (left.Rows != right.Rows || left.Columns != right.Columns || left.Depth != right.Depth)
        {
            throw new ArgumentException($"The shapes {left.Shape} and {right.Shape} differ.");
        }
    }
}
