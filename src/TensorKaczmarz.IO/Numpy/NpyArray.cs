namespace TensorKaczmarz.IO;

/// <summary>The contents of an npy file of any rank, with the last index running fastest.</summary>
internal sealed record NpyArray(int[] Shape, double[] Values, ElementType Type)
{
    public static ReadOnlySpan<byte> Magic => NpyHeader.Magic;

    public static NpyArray Read(Stream stream)
    {
        var header = NpyHeader.Read(stream);
        double[] stored = header.Type.Read(stream, Limits.Count(header.Lengths));
        int[] shape = [.. header.Lengths.Select(length => (int)length)];

        // Reading on makes gzip check its sum. What follows may be another array, as repeated np.save calls leave.
        stream.ReadByte();
        double[] values = header.FortranOrder ? AxisOrder.FromFortran(stored, shape) : stored;
        return new NpyArray(shape, values, header.Type);
    }

    /// <summary>A vector is one column, a matrix has depth 1, and axes past the second all lie along the tubes.</summary>
    public Tensor3 ToTensor()
    {
        int rows = Shape.Length > 0 ? Shape[0] : 1;
        int columns = Shape.Length > 1 ? Shape[1] : 1;
        TubeTransform transform = TubeTransform.FourierOver([.. Shape.Skip(2)]);
        return new Tensor3(Values, rows, columns, Values.Length / rows / columns, transform);
    }

    /// <summary>Writes version 1.0, little-endian, in C order.</summary>
    public void Write(Stream stream) => Write(stream, []);

    /// <inheritdoc cref="Write(Stream)"/>
    public void Write(Stream stream, List<string> notes)
    {
        ElementType type = Type with { BigEndian = false };
        NpyHeader.Write(stream, Shape, type);
        type.NoteClipped(type.Write(stream, Values), Values.Length, notes);
    }
}
