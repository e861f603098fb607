using System.Buffers.Binary;

namespace TensorKaczmarz.IO;

/// <summary>Reads the data elements of one variable in order, inflating it if need be, and never past its stated end.</summary>
internal sealed class MatReader : IDisposable
{
    private readonly Stream stream;
    private readonly bool bigEndian;
    private readonly long storedBytes;

    /// <summary>Opens the variable whose tag is at <paramref name="start"/>, and moves to its contents.</summary>
    public MatReader(Stream file, long start, bool bigEndian)
    {
        this.bigEndian = bigEndian;
        stream = new StreamWindow(file, start, file.Length - start);
        End = stream.Length;
        MatTag tag = ReadTag();
        storedBytes = tag.Bytes;
        StoredLength = MatTag.Length + tag.Bytes;
        if (tag is { Code: MatTag.Compressed, IsSmall: false })
        {
            stream = InflatedStream.OfZlib(new StreamWindow(file, start + MatTag.Length, tag.Bytes));
            End = long.MaxValue;
            tag = ReadTag();
        }

        if (tag is not { Code: MatTag.Matrix, IsSmall: false })
        {
            throw new InvalidDataException($"The file is damaged: no variable starts at byte {start}.");
        }

        End = MatTag.Length + tag.Bytes;
    }

    public bool IsCompressed => stream is InflatedStream;

    /// <summary>The bytes that the variable takes in the file.</summary>
    public long StoredLength { get; }

    /// <summary>The position at which the variable says that it ends.</summary>
    public long End { get; }

    /// <summary>Counted from the variable's own tag, in inflated bytes.</summary>
    public long Position => stream.Position;

    public MatTag ReadTag()
    {
        uint first = ReadWord();
        bool isSmall = first > ushort.MaxValue;
        MatTag tag = isSmall ? new MatTag((ushort)first, first >> 16, IsSmall: true) : new MatTag((int)first, ReadWord());
        long room = isSmall ? MatTag.Length / 2 : End - Position;
        if (tag.Bytes > room)
        {
            throw new InvalidDataException(
                $"The file is truncated or damaged: {tag.Bytes} bytes are promised where {room} remain."
            );
        }

        return tag;
    }

    /// <summary>An element of text, such as a name.</summary>
    public byte[] ReadBytes(int most)
    {
        MatTag tag = ReadTag();
        if (tag.Bytes > most)
        {
            throw new InvalidDataException($"The file is damaged: a name takes {tag.Bytes} bytes, and the limit is {most}.");
        }

        long next = Position + tag.PaddedBytes;
        var bytes = new byte[tag.Bytes];
        Fill(bytes);
        SkipTo(next);
        return bytes;
    }

    /// <summary>An element of numbers, in whichever type they were stored.</summary>
    public NpyArray ReadNumbers(long least, long most) => ReadNumbers(ReadTag(), least, most);

    public NpyArray ReadNumbers(MatTag tag, long least, long most)
    {
        MatClass stored =
            MatClass.All.FirstOrDefault(known => known.DataCode == tag.Code)
            ?? throw new InvalidDataException($"The file is damaged: {tag.Code} is not the code of a type of number.");
        (long count, long spare) = Math.DivRem(tag.Bytes, stored.Type.Size);
        if (count < least || count > most || spare != 0)
        {
            string expected = least == most ? $"{most}" : $"{least} to {most}";
            throw new InvalidDataException(
                $"It holds {tag.Bytes} bytes of {stored.Name}, where its header calls for {expected} values."
            );
        }

        if (IsCompressed)
        {
            InflatedStream.RequirePlausible(tag.Bytes, storedBytes);
            InflatedStream.RequireRoom(count);
        }

        long next = Position + tag.PaddedBytes;
        NpyArray numbers = NpyArray.ReadList(stream, stored.Type with { BigEndian = bigEndian }, (int)count);
        SkipTo(next);
        return numbers;
    }

    /// <summary>Some writers leave out the padding after the last element, so this stops at the end.</summary>
    public void SkipTo(long position)
    {
        if (position < Position)
        {
            throw new InvalidDataException("The file is damaged: an array runs past its stated end.");
        }

        if (stream is InflatedStream inflated)
        {
            inflated.SkipTo(Math.Min(position, End));
        }
        else
        {
            stream.Position = Math.Min(position, End);
        }
    }

    /// <summary>Inflates the rest, since the checksum comes last.</summary>
    public void Finish() => (stream as InflatedStream)?.RequireEndAt(End);

    public void Dispose() => stream.Dispose();

    private uint ReadWord()
    {
        Span<byte> bytes = stackalloc byte[sizeof(uint)];
        Fill(bytes);
        return bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);
    }

    private void Fill(Span<byte> bytes)
    {
        if (bytes.Length > End - Position || stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
        {
            throw new InvalidDataException("The file is truncated or damaged within the header of a variable.");
        }
    }
}
