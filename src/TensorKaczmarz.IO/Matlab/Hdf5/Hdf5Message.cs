using static TensorKaczmarz.IO.Hdf5File;

namespace TensorKaczmarz.IO;

/// <summary>The kinds of message that matter here, by their codes in the HDF5 specification.</summary>
internal enum Hdf5MessageType
{
    Dataspace = 1,
    LinkInfo = 2,
    Datatype = 3,
    OldFillValue = 4,
    FillValue = 5,
    Link = 6,
    ExternalFiles = 7,
    Layout = 8,
    Filters = 11,
    Attribute = 12,
    Continuation = 16,
    SymbolTable = 17,
}

/// <summary>One entry in the header of a group or a dataset.</summary>
internal sealed record Hdf5Message(Hdf5MessageType Type, byte[] Body)
{
    private const int MostBlocks = 256;
    private const int SharedFlag = 2;
    private const int ChecksumLength = 4;

    /// <summary>The messages of the header at an address, in either version, with those of its continuations.</summary>
    public static List<Hdf5Message> ReadAll(Hdf5File file, long address)
    {
        byte[] prefix = file.Read(address, 16);
        bool isOld = prefix[0] == 1;
        bool hasOrder = !isOld && (prefix[5] & 4) != 0;
        List<byte[]> blocks = [isOld ? file.Read(address + 16, Number(prefix, 8, 4)) : FirstNewBlock(file, address)];
        List<Hdf5Message> messages = [];
        for (int block = 0; block < blocks.Count; block++)
        {
            foreach (Hdf5Message message in Split(blocks[block], isOld, hasOrder))
            {
                messages.Add(message);
                if (message.Type == Hdf5MessageType.Continuation)
                {
                    byte[] next = file.Read(Number(message.Body, 0), Number(message.Body, 8), isOld ? [] : "OCHK"u8);
                    blocks.Add(isOld ? next : Slice(next, 4, next.Length - 4 - ChecksumLength).ToArray());
                }
            }

            if (blocks.Count > MostBlocks)
            {
                throw Damaged("an HDF5 header has no end");
            }
        }

        return messages;
    }

    // The flags say whether times and attribute limits come before the length, and how wide that is.
    private static byte[] FirstNewBlock(Hdf5File file, long address)
    {
        byte[] prefix = file.Read(address, 6, "OHDR\u0002"u8);
        int flags = prefix[5];
        int times = (flags & 0x20) == 0 ? 0 : 16;
        int limits = (flags & 0x10) == 0 ? 0 : 4;
        int width = 1 << (flags & 3);
        long lengthAt = address + prefix.Length + times + limits;
        return file.Read(lengthAt + width, Number(file.Read(lengthAt, width), 0, width));
    }

    private static IEnumerable<Hdf5Message> Split(byte[] block, bool isOld, bool hasOrder)
    {
        int typeWidth = isOld ? 2 : 1;
        int newPrefix = hasOrder ? 6 : 4;
        int prefix = isOld ? 8 : newPrefix;

        // A block of the new version may end in a gap too small for a message.
        int gap = isOld ? 0 : prefix;
        int at = 0;
        while (block.Length - at > gap)
        {
            var type = (Hdf5MessageType)Number(block, at, typeWidth);
            byte[] body = Slice(block, at + prefix, Number(block, at + typeWidth, 2)).ToArray();
            if ((block[at + typeWidth + 2] & SharedFlag) != 0)
            {
                throw Foreign("HDF5's shared messages");
            }

            yield return new Hdf5Message(type, body);
            at += prefix + body.Length;
        }
    }
}
