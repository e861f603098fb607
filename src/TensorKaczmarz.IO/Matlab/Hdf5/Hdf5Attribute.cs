using System.Text;
using static TensorKaczmarz.IO.Hdf5File;

namespace TensorKaczmarz.IO;

/// <summary>A small named value in a header. MATLAB keeps a variable's class in one.</summary>
internal sealed record Hdf5Attribute(string Name, byte[] Datatype, byte[] Data)
{
    /// <summary>Requires the stated lengths to be the true ones, since PureHDF goes by the contents instead.</summary>
    public static Hdf5Attribute Parse(byte[] body)
    {
        long version = Number(body, 0, 1);
        if (version > 1 && Number(body, 1, 1) != 0)
        {
            throw Foreign("HDF5's shared messages");
        }

        long at = version == 3 ? 9 : 8;
        byte[] Next(int lengthAt)
        {
            long length = Number(body, lengthAt, 2);
            byte[] part = Slice(body, at, length).ToArray();
            at += version == 1 ? Padded(length) : length;
            return part;
        }

        byte[] name = Next(2);
        byte[] datatype = Next(4);
        long[] lengths = Hdf5Types.Lengths(Next(6));
        bool nameEndsOnce = name is [.., 0] && Array.IndexOf(name, (byte)0) == name.Length - 1;
        if (version is < 1 or > 3 || !nameEndsOnce || Hdf5Types.EncodedLength(datatype) != datatype.Length)
        {
            throw Damaged("an HDF5 attribute does not match its stated lengths");
        }

        double bytes = lengths.Aggregate((double)Hdf5Types.SizeOf(datatype), (product, length) => product * length);
        return new Hdf5Attribute(Encoding.UTF8.GetString(name.AsSpan(..^1)), datatype, Slice(body, at, (long)bytes).ToArray());
    }

    public long AsNumber()
    {
        if (Hdf5Types.NumberType(Datatype) is not { } type || Data.Length != type.Size)
        {
            throw Damaged($"the attribute {Name} is not a number");
        }

        return (long)type.Read(new MemoryStream(Data), 1)[0];
    }

    public string AsText(Hdf5File file)
    {
        byte[] text = Hdf5Types.ClassOf(Datatype) == Hdf5Types.VariableLength ? FromHeap(file) : Data;
        return Encoding.UTF8.GetString(text).TrimEnd('\0', ' ');
    }

    private static long Padded(long length) => (length + 7) / 8 * 8;

    // Text of variable length, as h5py writes by default, is a numbered object in a heap.
    private byte[] FromHeap(Hdf5File file)
    {
        const int PrefixLength = 16;
        long heap = Number(Data, 4);
        long index = Number(Data, 12, 4);
        byte[] objects = file.Heap(heap);
        int at = PrefixLength;
        while (Number(objects, at, 2) != index)
        {
            at += PrefixLength + (int)Padded(Slice(objects, at + PrefixLength, Number(objects, at + 8)).Length);
        }

        return Slice(objects, at + PrefixLength, Number(objects, at + 8)).ToArray();
    }
}
