using System.Buffers.Binary;

namespace TensorKaczmarz.IO;

/// <summary>Reads the compact protocol from part of a stream. No length is believed that the part has no room for.</summary>
/// <param name="stream">Read from where it stands.</param>
/// <param name="room">The bytes that may be read.</param>
internal sealed class ThriftReader(Stream stream, long room)
{
    private const int DeepestNesting = 16;
    private const int LongListMark = 15;

    private long left = room;

    public ThriftStruct ReadStruct() => ReadStruct(depth: 0);

    /// <summary>An unsigned number, in groups of seven bits with the lowest first.</summary>
    public ulong ReadVarint()
    {
        ulong value = 0;
        for (int shift = 0; shift < 64; shift += 7)
        {
            byte next = ReadByte();
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return value;
            }
        }

        throw ParquetFault.Damaged("a number never ends");
    }

    public byte[] ReadBytes(ulong count)
    {
        var bytes = new byte[Fitting(count)];
        left -= bytes.Length;
        if (stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
        {
            throw EndsEarly();
        }

        return bytes;
    }

    private static InvalidDataException EndsEarly() => ParquetFault.Damaged("a part of it promises more bytes than it has");

    private ThriftStruct ReadStruct(int depth)
    {
        var fields = new ThriftStruct();
        short id = 0;
        for (byte header = ReadByte(); header != 0; header = ReadByte())
        {
            // The upper half is the step from the last field's number, or 0 if the number follows.
            int step = header >> 4;
            id = (short)(step == 0 ? ReadZigzag() : id + step);
            var code = (ThriftCode)(header & 0x0F);
            fields[id] = code is ThriftCode.True or ThriftCode.False ? code == ThriftCode.True : ReadValue(code, depth + 1);
        }

        return fields;
    }

    private object ReadValue(ThriftCode code, int depth)
    {
        if (depth > DeepestNesting)
        {
            throw ParquetFault.Damaged("its metadata is nested too deeply");
        }

        return code switch
        {
            ThriftCode.True or ThriftCode.False => ReadByte() == (byte)ThriftCode.True,
            ThriftCode.Byte => (sbyte)ReadByte(),
            ThriftCode.Int16 => (short)ReadZigzag(),
            ThriftCode.Int32 => (int)ReadZigzag(),
            ThriftCode.Int64 => ReadZigzag(),
            ThriftCode.Double => BinaryPrimitives.ReadDoubleLittleEndian(ReadBytes(sizeof(double))),
            ThriftCode.Binary => ReadBytes(ReadVarint()),
            ThriftCode.List => ReadList(depth),
            ThriftCode.Struct => ReadStruct(depth),
            _ => throw ParquetFault.Damaged("its metadata has a field of an unknown type"),
        };
    }

    private ThriftList ReadList(int depth)
    {
        byte header = ReadByte();
        var code = (ThriftCode)(header & 0x0F);
        int count = header >> 4 == LongListMark ? Fitting(ReadVarint()) : header >> 4;
        List<object> items = [];
        while (items.Count < count)
        {
            items.Add(ReadValue(code, depth + 1));
        }

        return new ThriftList(code, items);
    }

    private long ReadZigzag()
    {
        ulong folded = ReadVarint();
        return (long)(folded >> 1) ^ -(long)(folded & 1);
    }

    private byte ReadByte()
    {
        int next = left > 0 ? stream.ReadByte() : -1;
        if (next < 0)
        {
            throw EndsEarly();
        }

        left--;
        return (byte)next;
    }

    private int Fitting(ulong count)
    {
        if (count > (ulong)Math.Clamp(left, 0, Array.MaxLength))
        {
            throw EndsEarly();
        }

        return (int)count;
    }
}
