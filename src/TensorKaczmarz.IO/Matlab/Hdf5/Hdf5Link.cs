using System.Text;
using static TensorKaczmarz.IO.Hdf5File;

namespace TensorKaczmarz.IO;

/// <summary>A named member of a group.</summary>
/// <param name="Name">Its name in the group.</param>
/// <param name="Address">Its header. It is null for a link by name, which may lead out of the file or round in a circle.</param>
/// <param name="CachedTable">The parent's copy of a group's symbol table message, which PureHDF uses in its place.</param>
internal sealed record Hdf5Link(string Name, long? Address, byte[]? CachedTable = null)
{
    private const int TableEntryLength = 40;

    /// <summary>The members of a group: in a symbol table, as MATLAB writes them, or in the header itself.</summary>
    public static List<Hdf5Link> AllOf(Hdf5Object group)
    {
        byte[]? table = group.One(Hdf5MessageType.SymbolTable);
        List<Hdf5Link> links = table is null ? FromHeader(group) : FromTable(group.File, table);
        if (links.DistinctBy(link => link.Name).Count() < links.Count || links.Any(link => link.Name.Contains('/')))
        {
            throw Damaged("the members of an HDF5 group have impossible names");
        }

        return links;
    }

    /// <summary>A link message, whose flags say which fields precede the name.</summary>
    public static Hdf5Link Parse(byte[] body)
    {
        int flags = (int)Number(body, 1, 1);
        int typeLength = (flags & 0x08) == 0 ? 0 : 1;
        int orderLength = (flags & 0x04) == 0 ? 0 : 8;
        int encodingLength = (flags & 0x10) == 0 ? 0 : 1;
        int lengthAt = 2 + typeLength + orderLength + encodingLength;
        int width = 1 << (flags & 3);
        ReadOnlySpan<byte> name = Slice(body, lengthAt + width, Number(body, lengthAt, width));
        bool isHard = Number(body, 2, typeLength) == 0;
        return new Hdf5Link(Encoding.UTF8.GetString(name), isHard ? Number(body, lengthAt + width + name.Length) : null);
    }

    public Hdf5Object Open(Hdf5Object group)
    {
        if (Address is not long address)
        {
            throw new InvalidDataException("It is a link to another variable or file, and links are never followed.");
        }

        var member = new Hdf5Object(group.File, $"{group.Path}/{Name}", address);
        if (CachedTable is not null && !member.Required(Hdf5MessageType.SymbolTable).AsSpan().StartsWith(CachedTable))
        {
            throw Damaged("an HDF5 group and its parent disagree on its members");
        }

        return member;
    }

    private static List<Hdf5Link> FromHeader(Hdf5Object group)
    {
        byte[] info = group.Required(Hdf5MessageType.LinkInfo);
        int heapAt = (Number(info, 1, 1) & 1) == 0 ? 2 : 10;
        if (Number(info, heapAt + sizeof(long)) != Nowhere)
        {
            throw Foreign("HDF5's newer index of a large group");
        }

        return [.. group.All(Hdf5MessageType.Link).Select(Parse)];
    }

    private static List<Hdf5Link> FromTable(Hdf5File file, byte[] table)
    {
        byte[] heap = file.Read(Number(table, 8), 32, "HEAP"u8);
        byte[] names = file.Read(Number(heap, 24), Number(heap, 8));
        List<Hdf5Link> links = [];
        foreach ((_, long node) in Hdf5Tree.Leaves(file, Number(table, 0), keyLength: sizeof(long), compare: null))
        {
            long count = Number(file.Read(node, 8, "SNOD"u8), 6, 2);
            byte[] entries = file.Read(node + 8, count * TableEntryLength);
            links.AddRange(entries.Chunk(TableEntryLength).Select(entry => FromTableEntry(entry, names)));
            Limits.RequireFewVariables(links.Count);
        }

        return links;
    }

    private static Hdf5Link FromTableEntry(byte[] entry, byte[] names)
    {
        const int LongestName = 4096;
        long nameAt = Number(entry, 0);
        ReadOnlySpan<byte> rest = Slice(names, nameAt, Math.Min(LongestName, names.Length - nameAt));
        string name = Encoding.UTF8.GetString(Slice(rest, 0, rest.IndexOf((byte)0)));
        return Number(entry, 16, 4) switch
        {
            0 => new Hdf5Link(name, Number(entry, 8)),
            1 => new Hdf5Link(name, Number(entry, 8), CachedTable: entry[24..]),
            _ => new Hdf5Link(name, Address: null),
        };
    }
}
