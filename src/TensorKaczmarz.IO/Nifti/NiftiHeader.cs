using System.Buffers.Binary;

namespace TensorKaczmarz.IO;

/// <summary>Everything before a NIfTI file's voxels, and the few fields of it that reading them takes.</summary>
internal sealed record NiftiHeader(byte[] Bytes, int[] Shape, int Count, ElementType Type, double Slope, double Intercept)
{
    // The offsets in nifti1.h and nifti2.h. Version 2 widens each integer and each real to eight bytes.
    private static readonly Fields One = new(
        Size: 348,
        Magic: 344,
        Dim: 40,
        DataType: 70,
        VoxOffset: 108,
        Slope: 112,
        Digit: '1'
    );
    private static readonly Fields Two = new(Size: 540, Magic: 4, Dim: 16, DataType: 12, VoxOffset: 168, Slope: 176, Digit: '2');

    public static bool Starts(ReadOnlySpan<byte> head) => Version(head).Fields is not null;

    public static NiftiHeader Read(Stream stream)
    {
        var bytes = new byte[4];
        int found = stream.ReadAtLeast(bytes, 4, throwOnEndOfStream: false);
        (Fields? known, bool big) = Version(bytes);
        Fields at = known
            ?? throw new InvalidDataException(
                found == 0
                    ? "The file is empty."
                    : "This is not a NIfTI file: it does not start with a header size of 348 or 540."
            );
        Extend(stream, ref bytes, at.Size);
        if (bytes[at.Magic] != 'n' || bytes[at.Magic + 1] != '+' || bytes[at.Magic + 2] != at.Digit)
        {
            throw new InvalidDataException(
                "This is not a single-file NIfTI volume. Convert an Analyze or .hdr/.img pair to .nii."
            );
        }

        double Field(int offset, char kind, int size) =>
            new ElementType(kind, size, big).Read(new MemoryStream(bytes, offset, size), 1)[0];
        (int whole, int real) = at == One ? (2, 4) : (8, 8);
        double rank = Field(at.Dim, 'i', whole),
            start = Field(at.VoxOffset, at == One ? 'f' : 'i', real);
        if (rank is < 1 or > 7 || !(start is >= 0 and <= Limits.HeaderBytes))
        {
            throw new InvalidDataException(
                FormattableString.Invariant(
                    $"The header is damaged: it gives {rank} axes (1 to 7 are allowed) and voxels from byte {start} (at most {Limits.HeaderBytes})."
                )
            );
        }

        long[] shape = [.. Enumerable.Range(1, (int)rank).Select(axis => (long)Field(at.Dim + (axis * whole), 'i', whole))];
        (int count, ElementType type) = (Limits.Count(shape), TypeOf((int)Field(at.DataType, 'i', 2)) with { BigEndian = big });
        (double slope, double intercept) = (Field(at.Slope, 'f', real), Field(at.Slope + real, 'f', real));
        bool scaled = slope != 0 && double.IsFinite(slope);

        // The standard takes an offset that points into the header to mean just after it.
        Extend(stream, ref bytes, Math.Max(at.Size + 4, (int)start));
        return new NiftiHeader(
            bytes,
            [.. shape.Select(length => (int)length)],
            count,
            type,
            scaled ? slope : 1,
            scaled && double.IsFinite(intercept) ? intercept : 0
        );
    }

    private static (Fields? Fields, bool BigEndian) Version(ReadOnlySpan<byte> head)
    {
        (int little, int big) =
            head.Length < 4 ? (0, 0) : (BinaryPrimitives.ReadInt32LittleEndian(head), BinaryPrimitives.ReadInt32BigEndian(head));
        Fields? fields = Array.Find([One, Two], version => version.Size == little || version.Size == big);
        return (fields, fields?.Size == big);
    }

    private static void Extend(Stream stream, ref byte[] bytes, int length)
    {
        while (bytes.Length < length)
        {
            int filled = bytes.Length;
            Array.Resize(ref bytes, Math.Min(length, (2 * filled) + 1024));
            if (
                stream.ReadAtLeast(bytes.AsSpan(filled), bytes.Length - filled, throwOnEndOfStream: false)
                < bytes.Length - filled
            )
            {
                throw new InvalidDataException("The file is truncated within its header.");
            }
        }
    }

    private static ElementType TypeOf(int code) =>
        code switch
        {
            2 => new('u', 1),
            4 => new('i', 2),
            8 => new('i', 4),
            16 => new('f', 4),
            64 => new('f', 8),
            256 => new('i', 1),
            512 => new('u', 2),
            768 => new('u', 4),
            1024 => new('i', 8),
            1280 => new('u', 8),
            32 or 1792 or 2048 => throw new InvalidDataException("The voxels are complex, and only real ones are read."),
            128 or 2304 => throw new InvalidDataException("The voxels are RGB, and only real ones are read."),
            _ => throw new InvalidDataException($"The NIfTI data type {code} is not read."),
        };

    private sealed record Fields(int Size, int Magic, int Dim, int DataType, int VoxOffset, int Slope, char Digit);
}
