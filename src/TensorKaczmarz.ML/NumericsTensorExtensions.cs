using System.Numerics;
using System.Numerics.Tensors;

namespace TensorKaczmarz.ML;

/// <summary>Copies tensors to and from those of <c>System.Numerics.Tensors</c>.</summary>
public static class NumericsTensorExtensions
{
    private const int Rank = 3;

    /// <summary>A dense copy, with the lengths [rows, columns, depth].</summary>
    public static Tensor<double> ToNumericsTensor(this Tensor3 tensor)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        double[] values = [.. tensor.Values];
        return Tensor.Create(values, [tensor.Rows, tensor.Columns, tensor.Depth]);
    }

    /// <summary>A copy of a tensor that is indexed [row, column, depth]. It may be sliced, permuted or strided.</summary>
    /// <typeparam name="T">Any real number type. The entries are converted to double.</typeparam>
    /// <exception cref="ArgumentException">It does not have three axes, is empty, or is too large.</exception>
    public static Tensor3 ToTensor3<T>(this Tensor<T> tensor)
        where T : INumber<T>
    {
        ArgumentNullException.ThrowIfNull(tensor);
        nint[] lengths = [.. tensor.Lengths];
        if (lengths.Length != Rank)
        {
            throw new ArgumentException(
                $"A Tensor3 has three axes, but the lengths are [{string.Join(", ", lengths)}]. Reshape the tensor first.",
                nameof(tensor)
            );
        }

        if (lengths.Any(length => length > int.MaxValue))
        {
            throw new ArgumentException($"A {string.Join('×', lengths)} tensor is too large for a Tensor3.", nameof(tensor));
        }

        // The indexer follows the strides, whatever they are.
        return Tensor3.Create((int)lengths[0], (int)lengths[1], (int)lengths[2], (i, j, k) =>
            double.CreateChecked(tensor[i, j, k])
        );
    }
}
