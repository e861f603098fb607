using System.Buffers.Binary;

namespace TensorKaczmarz.IO;

/// <summary>Everything before a NIfTI file's voxels, and the few fields of it that reading them takes.</summary>
internal sealed class NiftiHeader
{
    private const int MostAxes = 7;

    // The four bytes after the header say whether extensions follow.
    private const int ExtensionFlags = 4;

    // The bits of xyzt_units that hold each unit.
    private const int SpaceUnitBits = 0x07;
    private const int TimeUnitBits = 0x38;

    private readonly NiftiLayout layout;
    private readonly bool bigEndian;
    private byte[] bytes;

    private NiftiHeader(Stream stream, byte[] start, NiftiLayout layout)
    {
        this.layout = layout;
        bytes = start;
        bigEndian = BinaryPrimitives.ReadInt32BigEndian(start) == layout.Size;
        ReadUpTo(stream, layout.Size);
        RequireSingleFile();

        double rank = Field(layout.Dim, layout.Whole);
        double voxelsFrom = Field(layout.VoxOffset, layout.OffsetType);
        if (rank is < 1 or > MostAxes || voxelsFrom is not (>= 0 and <= Limits.HeaderBytes))
        {
            throw new InvalidDataException(
                FormattableString.Invariant($"The header is damaged: it gives {rank} axes (1 to {MostAxes} are allowed) ")
                    + FormattableString.Invariant($"and voxels from byte {voxelsFrom} (at most {Limits.HeaderBytes}).")
            );
        }

        long[] shape = [.. Enumerable.Range(1, (int)rank).Select(axis => (long)Field(layout.Dim, layout.Whole, axis))];
        Count = Limits.Count(shape);
        Shape = [.. shape.Select(length => (int)length)];
        Type = TypeOf((int)Field(layout.DataType, new ElementType('i', 2))) with { BigEndian = bigEndian };

        double slope = Field(layout.Slope, layout.Real);
        double intercept = Field(layout.Slope, layout.Real, index: 1);
        bool scaled = slope != 0 && double.IsFinite(slope);
        Slope = scaled ? slope : 1;
        Intercept = scaled && double.IsFinite(intercept) ? intercept : 0;

        // The standard takes an offset that points into the header to mean just after it.
        ReadUpTo(stream, Math.Max(layout.Size + ExtensionFlags, (int)voxelsFrom));
    }

    public ReadOnlySpan<byte> Bytes => bytes;

    public int[] Shape { get; }

    public int Count { get; }

    public ElementType Type { get; }

    public double Slope { get; }

    public double Intercept { get; }

    /// <summary>The standard gives three axes to space and the fourth to time.</summary>
    public string Axes => "xyztnnn"[..Shape.Length];

    public static bool Starts(ReadOnlySpan<byte> head) => LayoutOf(head) is not null;

    public static NiftiHeader Read(Stream stream)
    {
        var start = new byte[4];
        if (stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) == 0)
        {
            throw new InvalidDataException("The file is empty.");
        }

        NiftiLayout layout =
            LayoutOf(start)
            ?? throw new InvalidDataException("This is not a NIfTI file: it does not start with a header size of 348 or 540.");
        return new NiftiHeader(stream, start, layout);
    }

    /// <summary>The header with another slope and intercept.</summary>
    public byte[] BytesWith(NiftiScaling scaling)
    {
        byte[] changed = [.. bytes];
        ElementType real = layout.Real with { BigEndian = bigEndian };
        real.Encode([scaling.Slope, scaling.Intercept], changed.AsSpan(layout.Slope, 2 * real.Size));
        return changed;
    }

    /// <summary>The voxel size and the time step, where the header gives them.</summary>
    public Dictionary<char, Spacing> Spacing()
    {
        int units = (int)Field(layout.Units, layout.UnitsType);
        Dictionary<char, Spacing> spacing = [];
        for (int axis = 0; axis < Math.Min(4, Shape.Length); axis++)
        {
            double step = Math.Abs(Field(layout.PixDim, layout.Real, axis + 1));
            int unit = units & (axis < 3 ? SpaceUnitBits : TimeUnitBits);
            if (step > 0 && double.IsFinite(step))
            {
                spacing[Axes[axis]] = new Spacing(step, UnitOf(unit));
            }
        }

        return spacing;
    }

    // The header starts with its own size, in either byte order.
    private static NiftiLayout? LayoutOf(ReadOnlySpan<byte> head)
    {
        if (head.Length < 4)
        {
            return null;
        }

        int little = BinaryPrimitives.ReadInt32LittleEndian(head);
        int big = BinaryPrimitives.ReadInt32BigEndian(head);
        return Array.Find([NiftiLayout.One, NiftiLayout.Two], version => version.Size == little || version.Size == big);
    }

    private static string UnitOf(int code) =>
        code switch
        {
            1 => "m",
            2 => "mm",
            3 => "µm",
            8 => "s",
            16 => "ms",
            24 => "µs",
            32 => "Hz",
            40 => "ppm",
            48 => "rad/s",
            _ => "",
        };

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

    private void RequireSingleFile()
    {
        ReadOnlySpan<byte> magic = [(byte)'n', (byte)'+', (byte)layout.Digit];
        if (!bytes.AsSpan(layout.Magic).StartsWith(magic))
        {
            throw new InvalidDataException(
                "This is not a single-file NIfTI volume. Convert an Analyze or .hdr/.img pair to .nii."
            );
        }
    }

    private double Field(int offset, ElementType type, int index = 0)
    {
        using var field = new MemoryStream(bytes, offset + (index * type.Size), type.Size);
        return (type with { BigEndian = bigEndian }).Read(field, 1)[0];
    }

    // Memory follows the bytes that arrive, not the length that is promised.
    private void ReadUpTo(Stream stream, int length)
    {
        while (bytes.Length < length)
        {
            int filled = bytes.Length;
            Array.Resize(ref bytes, Math.Min(length, (2 * filled) + 1024));
            Span<byte> fresh = bytes.AsSpan(filled);
            if (stream.ReadAtLeast(fresh, fresh.Length, throwOnEndOfStream: false) < fresh.Length)
            {
                throw new InvalidDataException("The file is truncated within its header.");
            }
        }
    }
}
