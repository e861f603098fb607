using static TensorKaczmarz.IO.Hdf5File;

namespace TensorKaczmarz.IO;

/// <summary>The header of a group or a dataset, checked for the sizes that PureHDF would allocate on opening it.</summary>
internal sealed class Hdf5Object
{
    private readonly List<Hdf5Message> messages;
    private readonly Hdf5Attribute[] attributes;

    public Hdf5Object(Hdf5File file, string path, long address)
    {
        File = file;
        Path = path;
        messages = Hdf5Message.ReadAll(file, address);
        attributes = [.. All(Hdf5MessageType.Attribute).Select(Hdf5Attribute.Parse)];
        messages.ForEach(Check);
        if (IsDataset && (One(Hdf5MessageType.LinkInfo) ?? One(Hdf5MessageType.SymbolTable)) is not null)
        {
            throw Damaged("an HDF5 object is both a group and a dataset");
        }

        if (!IsDataset && One(Hdf5MessageType.Datatype) is not null)
        {
            throw Foreign("a named HDF5 type");
        }
    }

    public Hdf5File File { get; }

    /// <summary>From the root, whose own path is empty.</summary>
    public string Path { get; }

    public bool IsDataset => One(Hdf5MessageType.Layout) is not null;

    /// <summary>The lengths of a dataset, with the last index running fastest.</summary>
    public long[] Lengths => Hdf5Types.Lengths(Required(Hdf5MessageType.Dataspace));

    public Hdf5Attribute? Attribute(string name) => attributes.FirstOrDefault(attribute => attribute.Name == name);

    public IEnumerable<byte[]> All(Hdf5MessageType type) =>
        messages.Where(message => message.Type == type).Select(message => message.Body);

    public byte[]? One(Hdf5MessageType type) =>
        All(type).ToArray() switch
        {
            [] => null,
            [byte[] body] => body,
            _ => throw Damaged($"an HDF5 header repeats its {type} message"),
        };

    public byte[] Required(Hdf5MessageType type) => One(type) ?? throw Damaged($"an HDF5 header lacks its {type} message");

    private static void Check(Hdf5Message message)
    {
        byte[] body = message.Body;
        switch (message.Type, body)
        {
            case (Hdf5MessageType.ExternalFiles, _):
                throw new InvalidDataException("Its values are kept in another file, which is never opened.");
            case (Hdf5MessageType.OldFillValue, _):
                RequireSizedValue(body, sizeAt: 0);
                break;
            case (Hdf5MessageType.FillValue, [1 or 2, _, _, 1, ..]):
                RequireSizedValue(body, sizeAt: 4);
                break;
            case (Hdf5MessageType.FillValue, [3, byte flags, ..]) when (flags & 0x20) != 0:
                RequireSizedValue(body, sizeAt: 2);
                break;
            case (Hdf5MessageType.Link, _):
                Hdf5Link.Parse(body);
                break;
        }
    }

    private static void RequireSizedValue(byte[] body, int sizeAt) => Slice(body, sizeAt + 4, Number(body, sizeAt, 4));
}
