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
        return ToTensor(NpyArray.Read(stream));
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

    internal static Tensor3 ToTensor(NpyArray array)
    {
        int[] shape = [.. array.Shape, 1, 1, 1];
        return array.Shape.Length <= 3
            ? new Tensor3(array.Values, shape[0], shape[1], shape[2], TubeTransform.Fourier)
            : throw new InvalidDataException($"The array has {array.Shape.Length} axes ({string.Join('×', array.Shape)}), and a Tensor3 has three.");
    }
}
