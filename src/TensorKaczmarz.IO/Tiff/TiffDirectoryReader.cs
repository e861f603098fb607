namespace TensorKaczmarz.IO;

/// <summary>Reads the chain of directories of a TIFF, a BigTIFF or an EXIF block, in one pass.</summary>
internal sealed class TiffDirectoryReader
{
    private const int BigVersion = 43;

    // The EXIF directory lies within a page's, and the interoperability one within that.
    private const int DeepestChild = 2;

    private readonly Stream file;
    private readonly long fileLength;
    private readonly bool bigEndian;
    private readonly int offsetSize;

    // Pages often share one value, such as a colour profile.
    private readonly Dictionary<(long Offset, long Length), byte[]> values = [];
    private readonly Dictionary<long, TiffDirectory> children = [];
    private long bytesRead;

    public TiffDirectoryReader(Stream file)
    {
        this.file = file;
        fileLength = file.Length;
        byte[] start = ReadAt(0, 4);
        bigEndian = start[0] == 'M';
        IsBig = Unsigned(start.AsSpan(2)) == BigVersion;
        offsetSize = IsBig ? sizeof(long) : sizeof(uint);
    }

    public bool IsBig { get; }

    private long FirstOffset => Unsigned(ReadAt(offsetSize, offsetSize));

    public TiffDirectory ReadFirst() => Read(FirstOffset, depth: 0).Directory;

    public List<TiffDirectory> ReadAll()
    {
        List<TiffDirectory> directories = [];
        HashSet<long> seen = [];
        long offset = FirstOffset;
        while (offset != 0)
        {
            if (!seen.Add(offset))
            {
                throw new InvalidDataException($"The TIFF is damaged: page {directories.Count} leads back to an earlier one.");
            }

            (TiffDirectory directory, offset) = Read(offset, depth: 0);
            directories.Add(directory);
        }

        return directories;
    }

    // A directory is a count, so many entries, and the offset of the next directory.
    private (TiffDirectory Directory, long Next) Read(long offset, int depth)
    {
        int countSize = IsBig ? sizeof(long) : sizeof(ushort);
        int entrySize = (2 * sizeof(ushort)) + (2 * offsetSize);
        long count = Unsigned(ReadAt(offset, countSize));
        if (count is < 1 or > ushort.MaxValue)
        {
            throw new InvalidDataException($"The TIFF is damaged: a directory lists {count} tags.");
        }

        byte[] table = ReadAt(offset + countSize, (count * entrySize) + offsetSize);
        List<TiffEntry> entries = [];
        List<TiffTag> unreadable = [];
        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<byte> fields = table.AsSpan(i * entrySize, entrySize);
            if (ReadEntry(fields, depth) is { } entry)
            {
                entries.Add(entry);
            }
            else
            {
                unreadable.Add((TiffTag)Unsigned(fields[..2]));
            }
        }

        var directory = new TiffDirectory(bigEndian, entries) { Unreadable = unreadable };
        return (directory, Unsigned(table.AsSpan(^offsetSize)));
    }

    // An entry is a tag, a type, a count, and then the value if it fits, or else its offset.
    private TiffEntry? ReadEntry(ReadOnlySpan<byte> fields, int depth)
    {
        var tag = (TiffTag)Unsigned(fields[..2]);
        var type = (TiffType)Unsigned(fields[2..4]);
        long count = Unsigned(fields.Slice(4, offsetSize));
        if (TiffEntry.SizeOf(type) == 0 || count < 0 || count > fileLength)
        {
            return null;
        }

        long length = count * TiffEntry.SizeOf(type);
        ReadOnlySpan<byte> last = fields[^offsetSize..];
        byte[]? bytes = length <= offsetSize ? last[..(int)length].ToArray() : ReadValue(Unsigned(last), length);
        if (bytes is null)
        {
            return null;
        }

        if (tag is not (TiffTag.Exif or TiffTag.Gps or TiffTag.Interoperability))
        {
            return new TiffEntry(tag, type, bytes);
        }

        TiffDirectory? child = depth < DeepestChild ? ReadChild(Unsigned(bytes), depth + 1) : null;
        return child is null ? null : new TiffEntry(tag, type, bytes, child);
    }

    private TiffDirectory? ReadChild(long offset, int depth)
    {
        try
        {
            children[offset] = children.GetValueOrDefault(offset) ?? Read(offset, depth).Directory;
            return children[offset];
        }
        catch (InvalidDataException)
        {
            // Editors often leave such a pointer stale. The pixels do not depend on it.
            return null;
        }
    }

    private byte[]? ReadValue(long offset, long length)
    {
        if (!Holds(offset, length))
        {
            return null;
        }

        values[(offset, length)] = values.GetValueOrDefault((offset, length)) ?? ReadAt(offset, length);
        return values[(offset, length)];
    }

    private bool Holds(long offset, long length) => offset >= 0 && length <= Math.Min(Array.MaxLength, fileLength - offset);

    private byte[] ReadAt(long offset, long length)
    {
        if (!Holds(offset, length))
        {
            throw new InvalidDataException("The TIFF is truncated or damaged: a directory lies past its end.");
        }

        // Without this, values that overlap could take memory in the square of the file's size.
        bytesRead += length;
        if (bytesRead > 2 * fileLength)
        {
            throw new InvalidDataException("The TIFF is damaged: its tags overlap one another.");
        }

        var bytes = new byte[length];
        file.Position = offset;
        file.ReadExactly(bytes);
        return bytes;
    }

    private long Unsigned(ReadOnlySpan<byte> bytes)
    {
        long value = 0;
        for (int i = 0; i < bytes.Length; i++)
        {
            value = (value << 8) | bytes[bigEndian ? i : bytes.Length - 1 - i];
        }

        return value;
    }
}
