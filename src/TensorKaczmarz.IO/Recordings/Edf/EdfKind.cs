using System.Buffers.Binary;

namespace TensorKaczmarz.IO;

/// <summary>All that sets EDF and BDF apart.</summary>
/// <param name="Name">"EDF" or "BDF".</param>
/// <param name="Version">The first field of the header, as Latin-1.</param>
/// <param name="Width">The bytes in a sample, which is little-endian two's complement.</param>
internal sealed record EdfKind(string Name, string Version, int Width)
{
    public static readonly EdfKind Edf = new("EDF", "0", 2);
    public static readonly EdfKind Bdf = new("BDF", "\u00FFBIOSEMI", 3);

    public int Lowest { get; } = -(1 << ((8 * Width) - 1));

    public int Highest => -(Lowest + 1);

    public string AnnotationLabel => $"{Name} Annotations";

    public static bool IsAnnotationLabel(string label) => label == Edf.AnnotationLabel || label == Bdf.AnnotationLabel;

    public int Read(ReadOnlySpan<byte> samples, int index)
    {
        ReadOnlySpan<byte> sample = samples[(index * Width)..];
        if (Width == 2)
        {
            return BinaryPrimitives.ReadInt16LittleEndian(sample);
        }

        return BinaryPrimitives.ReadUInt16LittleEndian(sample) | ((sbyte)sample[2] << 16);
    }

    public void Write(Span<byte> samples, int index, int value)
    {
        for (int i = 0; i < Width; i++)
        {
            samples[(index * Width) + i] = (byte)(value >> (8 * i));
        }
    }
}
