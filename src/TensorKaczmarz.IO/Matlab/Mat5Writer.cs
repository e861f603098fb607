using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace TensorKaczmarz.IO;

/// <summary>Writes a MAT-file of version 5 with one new variable, among those of an older file.</summary>
internal sealed partial class Mat5Writer
{
    private const int LongestName = 63;

    private readonly string name;
    private readonly Mat5Store? older;
    private readonly bool bigEndian;

    // The data elements of the new variable, in order.
    private readonly List<(ElementType Type, double[] Values)> parts = [];

    private Mat5Writer(string name, Mat5Store? older)
    {
        this.name = name;
        this.older = older;

        // The older variables are copied as they are, so the new one follows their byte order.
        bigEndian = older?.Header.BigEndian ?? false;
    }

    private long ContentBytes => parts.Sum(part => MatTag.Length + MatTag.Padded(BytesOf(part)));

    public static bool IsName(string name) => name.Length <= LongestName && NamePattern().IsMatch(name);

    /// <summary>The nearest name that MATLAB allows.</summary>
    public static string ToName(string text)
    {
        string plain = string.Concat(text.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_'));
        string name = NamePattern().IsMatch(plain) ? plain : "x" + plain;
        return name[..Math.Min(name.Length, LongestName)];
    }

    public static void Write(
        Stream stream,
        string name,
        VariableValues values,
        Mat5Store? older,
        bool compress,
        List<string> notes
    )
    {
        var writer = new Mat5Writer(name, older);
        if (values.Dense is { } dense)
        {
            writer.AddDense(dense, notes);
        }
        else
        {
            writer.AddSparse(SparseColumns.Of(values.Sparse!));
        }

        RequireFit(writer.ContentBytes);
        writer.WriteFile(stream, compress, notes);
    }

    public static void RequireFit(long bytes)
    {
        if (bytes > int.MaxValue - Buffers.Length)
        {
            throw new ArgumentException("A variable of a MAT-file of version 5 takes less than 2 GiB. Write it as npz or npy.");
        }
    }

    private static long BytesOf((ElementType Type, double[] Values) part) => (long)part.Type.Size * part.Values.Length;

    [GeneratedRegex(@"\A[A-Za-z][A-Za-z0-9_]*\z")]
    private static partial Regex NamePattern();

    private void AddDense(NpyArray array, List<string> notes)
    {
        MatClass? own = MatClass.Of(array.Type);
        if (own is null)
        {
            notes.Add("MATLAB has no float16, so the values were written as single.");
        }

        MatClass written = own ?? MatClass.Of(new ElementType('f', sizeof(float)))!;
        uint flags = (uint)written.ClassCode | (written == MatClass.Logical ? MatArray.LogicalFlag : 0);

        // An array has two axes at the least, so a vector becomes a column.
        int[] padded = [.. array.Shape, 1, 1];
        AddHeader(flags, capacity: 0, padded[..Math.Max(2, array.Shape.Length)]);
        parts.Add((written.Type, AxisOrder.FromFortran(array.Values, [.. Enumerable.Reverse(array.Shape)])));
    }

    private void AddSparse(SparseColumns matrix)
    {
        // MATLAB refuses a capacity of zero.
        AddHeader(MatArray.SparseClass, Math.Max(1, matrix.Values.Length), matrix.Shape);
        parts.Add((SparseColumns.IndexType, matrix.Rows));
        parts.Add((SparseColumns.IndexType, matrix.Starts));
        parts.Add((ElementType.Float64, matrix.Values));
    }

    private void AddHeader(uint flags, int capacity, int[] shape)
    {
        parts.Add((new ElementType('u', sizeof(uint)), [flags, capacity]));
        parts.Add((new ElementType('i', sizeof(int)), [.. shape.Select(length => (double)length)]));
        parts.Add((new ElementType('i', 1), [.. Encoding.ASCII.GetBytes(name).Select(letter => (double)letter)]));
    }

    private void WriteFile(Stream stream, bool compress, List<string> notes)
    {
        // The tag of a compressed variable states its length, so it is compressed before anything is written.
        using MemoryStream? compressed = compress ? Compressed(notes) : null;
        var added = new MatElement(name, Start: -1, MatTag.Length + (compressed?.Length ?? ContentBytes), compress);
        List<MatElement> elements = PlacedAmongOlder(added);

        int subsystem = elements.FindIndex(element => element != added && element.Start == older!.Header.SubsystemAt);
        long subsystemAt = subsystem < 0 ? 0 : MatHeader.Length + elements[..subsystem].Sum(element => element.PaddedLength);
        new MatHeader(IsHdf5: false, bigEndian, subsystemAt).Write(stream);
        foreach (MatElement element in elements)
        {
            if (element != added)
            {
                older!.Copy(element, stream);
            }
            else if (compressed is null)
            {
                WriteMatrix(stream, notes);
            }
            else
            {
                WriteTag(stream, MatTag.Compressed, compressed.Length);
                compressed.WriteTo(stream);
            }
        }
    }

    // It takes the place of its namesake, or else comes last but for the contents of objects.
    private List<MatElement> PlacedAmongOlder(MatElement added)
    {
        List<MatElement> elements = [.. older?.Elements ?? []];
        int place = elements.FindIndex(element => element.Name == name || element.Name == "");
        elements.RemoveAll(element => element.Name == name);
        elements.Insert(place < 0 ? elements.Count : place, added);
        return elements;
    }

    private MemoryStream Compressed(List<string> notes)
    {
        var compressed = new MemoryStream();
        using var zlib = new ZLibStream(compressed, CompressionLevel.Optimal, leaveOpen: true);
        WriteMatrix(zlib, notes);
        return compressed;
    }

    private void WriteMatrix(Stream stream, List<string> notes)
    {
        WriteTag(stream, MatTag.Matrix, ContentBytes);
        foreach ((ElementType Type, double[] Values) part in parts)
        {
            long bytes = BytesOf(part);
            WriteTag(stream, MatClass.Of(part.Type)!.DataCode, bytes);
            ElementType type = part.Type with { BigEndian = bigEndian };
            type.NoteClipped(type.Write(stream, part.Values), part.Values.Length, notes);
            stream.Write(new byte[MatTag.Padded(bytes) - bytes]);
        }
    }

    private void WriteTag(Stream stream, int code, long bytes) =>
        new ElementType('u', sizeof(uint), bigEndian).Write(stream, [code, bytes]);
}
