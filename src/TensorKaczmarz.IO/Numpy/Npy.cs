namespace TensorKaczmarz.IO;

/// <summary>NumPy's npy files: versions 1 to 3, either order and byte order, and every real, integer and Boolean type.</summary>
public static class Npy
{
    /// <summary>Reads an array of up to three axes. A matrix has depth 1, and a vector is one column.</summary>
    /// <exception cref="InvalidDataException">The file is not such an array; the message gives the cause.</exception>
    public static Tensor3 Read(string path) => InputFile.Read(path, Read);

    /// <inheritdoc cref="Read(string)"/>
    public static Tensor3 Read(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        NpyArray array = NpyArray.Read(stream);
        if (array.Shape.Length > 3)
        {
            throw new InvalidDataException(
                $"The array has {array.Shape.Length} axes ({string.Join('×', array.Shape)}), and a Tensor3 has three. "
                    + "Npy.ReadTensorN reads it."
            );
        }

        return array.ToTensor();
    }

    /// <summary>Reads an array of any number of axes, as a tensor of order three or more.</summary>
    /// <exception cref="InvalidDataException">The file is not such an array; the message gives the cause.</exception>
    public static TensorN ReadTensorN(string path) => TensorN.FromTensor3(InputFile.Read(path, NpyArray.Read).ToTensor());

    /// <summary>Writes a float64 array of the tensor's shape. The file appears whole or not at all.</summary>
    public static void Write(string path, TensorN tensor)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        OutputFile.Write(path, new NpyArray([.. tensor.Shape], tensor.AsTensor3().Values, ElementType.Float64).Write);
    }

    /// <summary>Writes a float64 array of three axes. The file appears whole or not at all.</summary>
    public static void Write(string path, Tensor3 tensor) => OutputFile.Write(path, stream => Write(stream, tensor));

    /// <summary>Writes a float64 array of three axes.</summary>
    public static void Write(Stream stream, Tensor3 tensor)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(tensor);
        new NpyArray([tensor.Rows, tensor.Columns, tensor.Depth], tensor.Values, ElementType.Float64).Write(stream);
    }
}
