using System.Buffers.Binary;
using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>What precedes the values of an npy file: a signature, a version, and a Python dictionary as text.</summary>
internal sealed record NpyHeader(long[] Lengths, ElementType Type, bool FortranOrder)
{
    // The signature, the version and the dictionary's length take this in version 1, and two bytes more in later ones.
    private const int Preamble = 10;
    private const int VersionAt = 6;
    private const int LengthAt = 8;
    private const int Alignment = 64;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static NpyHeader Read(Stream stream)
    {
        var dictionary = new NpyDictionary(ReadDictionary(stream));
        ElementType type = SupportedType(dictionary);
        bool fortranOrder = dictionary.FortranOrder ?? throw Lacking("fortran_order");
        long[] lengths = dictionary.Shape() ?? throw Lacking("shape");
        return new NpyHeader(lengths, type, fortranOrder);
    }

    /// <summary>Writes version 1.0 for little-endian values in C order.</summary>
    public static void Write(Stream stream, int[] shape, ElementType type)
    {
        char byteOrder = type.Size == 1 ? '|' : '<';
        string lengths = string.Join(", ", shape) + (shape.Length == 1 ? "," : "");
        string dictionary = $"{{'descr': '{byteOrder}{type.Kind}{type.Size}', 'fortran_order': False, 'shape': ({lengths}), }}";
        int whole = (Preamble + dictionary.Length + Alignment) / Alignment * Alignment;
        byte[] text = Encoding.ASCII.GetBytes(dictionary.PadRight(whole - Preamble - 1) + "\n");
        stream.Write([.. Magic, 1, 0, (byte)text.Length, (byte)(text.Length >> 8), .. text]);
    }

    private static string ReadDictionary(Stream stream)
    {
        Span<byte> start = stackalloc byte[Preamble + 2];
        start.Clear();
        int found = stream.ReadAtLeast(start[..Preamble], Preamble, throwOnEndOfStream: false);
        if (!start.StartsWith(Magic))
        {
            throw new InvalidDataException(WhatItIsInstead(start[..found]));
        }

        if (found < Preamble)
        {
            throw Truncated();
        }

        int version = start[VersionAt];
        if (version is < 1 or > 3)
        {
            throw new InvalidDataException($"The npy version is {version}.{start[VersionAt + 1]}, and versions 1 to 3 are read.");
        }

        if (version > 1)
        {
            Fill(stream, start[Preamble..]);
        }

        uint length = BinaryPrimitives.ReadUInt32LittleEndian(start[LengthAt..]);
        if (length > Limits.LineLength)
        {
            throw new InvalidDataException($"The npy header claims {length} bytes, and the limit is {Limits.LineLength}.");
        }

        var dictionary = new byte[length];
        Fill(stream, dictionary);
        return Encoding.Latin1.GetString(dictionary);
    }

    private static string WhatItIsInstead(ReadOnlySpan<byte> start) =>
        start switch
        {
            [] => "The file is empty.",
            [(byte)'P', (byte)'K', ..] => "This is a zip or npz archive, which VariableFile reads.",
            _ => "This is not an npy file: it lacks NumPy's signature.",
        };

    private static void Fill(Stream stream, Span<byte> bytes)
    {
        if (stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
        {
            throw Truncated();
        }
    }

    private static InvalidDataException Truncated() => new("The file is truncated within its npy header.");

    private static InvalidDataException Lacking(string key) => new($"The npy header has no valid '{key}'.");

    private static ElementType SupportedType(NpyDictionary dictionary)
    {
        if (dictionary.HoldsRecords)
        {
            throw new InvalidDataException("The array holds records with named fields. Save one field as a plain array.");
        }

        ElementType type = dictionary.Type() ?? throw Lacking("descr");
        if (!type.IsSupported)
        {
            throw new InvalidDataException(WhyNotRead(type));
        }

        return type;
    }

    private static string WhyNotRead(ElementType type) =>
        type.Kind switch
        {
            'c' => "The array holds complex numbers, and only real ones are read.",
            'O' => "The array holds pickled Python objects, which are never read. Save it with a numeric dtype.",
            'U' or 'S' => "The array holds text, not numbers.",
            'M' or 'm' => "The array holds dates or durations, not numbers.",
            _ => $"The dtype '{type.Kind}{type.Size}' is not read. Save the array as float64.",
        };
}
