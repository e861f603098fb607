namespace TensorKaczmarz.IO;

/// <summary>The contents of an npy file of any rank, with the last index running fastest.</summary>
internal sealed record NpyArray(int[] Shape, double[] Values, ElementType Type)
{
    public static ReadOnlySpan<byte> Magic => NpyHeader.Magic;

    /// <summary>What reading the values lost.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public static NpyArray Read(Stream stream)
    {
        var header = NpyHeader.Read(stream);
        NpyArray array = Read(stream, header, Limits.Count(header.Lengths));

        // Reading on makes gzip check its sum. What follows may be another array, as repeated np.save calls leave.
        stream.ReadByte();
        return array;
    }

    /// <summary>Reads the values that follow a header.</summary>
    public static NpyArray Read(Stream stream, NpyHeader header, int count)
    {
        NpyArray stored = ReadList(stream, header.Type, count);
        int[] shape = Array.ConvertAll(header.Lengths, length => (int)length);
        bool reorders = header.FortranOrder && count > 0;
        return stored with { Shape = shape, Values = reorders ? AxisOrder.FromFortran(stored.Values, shape) : stored.Values };
    }

    /// <summary>Reads bare values, as an array of one axis.</summary>
    public static NpyArray ReadList(Stream stream, ElementType type, int count)
    {
        double[] values = type.Read(stream, count, out long rounded);
        return new NpyArray([count], values, type) { Notes = StoredValues.RoundingNotes(rounded, count) };
    }

    /// <summary>The notes, each naming the file, since a command may read several.</summary>
    public string[] NotesOn(string path) => [.. Notes.Select(note => $"{path}: {note}")];

    /// <summary>A vector is one column, a matrix has depth 1, and axes past the second all lie along the tubes.</summary>
    public Tensor3 ToTensor()
    {
        int rows = Shape.Length > 0 ? Shape[0] : 1;
        int columns = Shape.Length > 1 ? Shape[1] : 1;
        TubeTransform transform = TubeTransform.FourierOver(Shape.Length > 2 ? Shape[2..] : []);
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
