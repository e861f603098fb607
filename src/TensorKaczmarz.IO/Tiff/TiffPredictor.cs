using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TensorKaczmarz.IO;

/// <summary>Undoes the differences that a writer took along each row before it compressed it.</summary>
internal sealed class TiffPredictor
{
    private const long None = 1;
    private const long Horizontal = 2;
    private const long FloatingPoint = 3;

    private readonly long kind;
    private readonly ElementType type;
    private readonly int stride;
    private byte[] scratch = [];

    public TiffPredictor(TiffPage page)
    {
        // As in libtiff, the tag counts only with the compressions that it was defined for.
        bool applies = page.Compression is not (TiffCompression.None or TiffCompression.PackBits);
        kind = applies ? page.Tags.Number(TiffTag.Predictor, None) : None;
        type = page.Type;
        stride = page.Samples / page.Planes;
        bool isKnown = kind is Horizontal or FloatingPoint && page.Bits == 8 * type.Size;
        if (kind != None && !isKnown)
        {
            throw new InvalidDataException($"The TIFF's predictor {kind} is not read for samples of {page.Bits} bits.");
        }
    }

    /// <summary>Restores a row in place, and returns its type in the byte order that the row then has.</summary>
    public ElementType Undo(Span<byte> row)
    {
        if (kind == Horizontal)
        {
            type.OrderBytes(row);
            AddUpSamples(row);
            return type with { BigEndian = !BitConverter.IsLittleEndian };
        }

        if (kind == FloatingPoint)
        {
            AddUp<byte>(row);
            JoinBytePlanes(row);
            return type with { BigEndian = true };
        }

        return type;
    }

    private void AddUpSamples(Span<byte> row)
    {
        switch (type.Size)
        {
            case 1:
                AddUp<byte>(row);
                break;
            case 2:
                AddUp<ushort>(row);
                break;
            case 4:
                AddUp<uint>(row);
                break;
            default:
                AddUp<ulong>(row);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddUp<T>(Span<byte> row)
        where T : unmanaged, IAdditionOperators<T, T, T>
    {
        Span<T> values = MemoryMarshal.Cast<byte, T>(row);
        for (int i = stride; i < values.Length; i++)
        {
            values[i] += values[i - stride];
        }
    }

    // The row holds the highest byte of every value, then the next highest, and so on.
    private void JoinBytePlanes(Span<byte> row)
    {
        Array.Resize(ref scratch, row.Length);
        row.CopyTo(scratch);
        int count = row.Length / type.Size;
        for (int place = 0; place < type.Size; place++)
        {
            for (int i = 0; i < count; i++)
            {
                row[(i * type.Size) + place] = scratch[(place * count) + i];
            }
        }
    }
}
