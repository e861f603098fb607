using System.Buffers.Binary;
using PureHDF;
using PureHDF.VOL.Native;

namespace TensorKaczmarz.IO;

/// <summary>
/// The HDF5 file within a MAT-file of version 7.3. PureHDF decodes its values, but believes every size that it reads, recurses
/// without end on a cycle, and opens whatever file a link names. So the types of this folder go over each structure first,
/// and PureHDF is asked only for a dataset that has passed, by a path of groups that have passed.
/// </summary>
internal sealed class Hdf5File
{
    /// <summary>The address of what was never written.</summary>
    public const long Nowhere = -1;

    // MATLAB's header is padded to this length.
    private const int SuperblockAt = 512;

    // Each structure is read a few times at most, so reading more than this means that they form a cycle.
    private const long MostPasses = 16;

    private readonly Stream file;
    private readonly long origin;
    private readonly Dictionary<long, byte[]> heaps = [];
    private long bytesAllowed;

    public Hdf5File(Stream file)
    {
        this.file = file;
        Length = file.Length - SuperblockAt;
        bytesAllowed = MostPasses * file.Length;
        byte[] superblock = Read(0, 80);
        if (superblock is not [0x89, (byte)'H', (byte)'D', (byte)'F', _, _, _, _, <= 3 and byte version, ..])
        {
            throw Damaged("no HDF5 superblock follows the header");
        }

        (int widthsAt, int baseAt, int rootAt) = version switch
        {
            0 => (13, 24, 64),
            1 => (13, 28, 68),
            _ => (9, 12, 36),
        };
        origin = Number(superblock, baseAt);
        if (superblock[widthsAt] != sizeof(long) || superblock[widthsAt + 1] != sizeof(long) || origin is not (0 or SuperblockAt))
        {
            throw Damaged("its HDF5 superblock is not one that MATLAB writes");
        }

        if (Number(superblock, baseAt + 16) - origin > Length)
        {
            throw new InvalidDataException("The file is truncated: it is shorter than its HDF5 superblock states.");
        }

        Root = Number(superblock, rootAt);
    }

    /// <summary>The address of the root group.</summary>
    public long Root { get; }

    // Addresses count from the superblock, and so does this.
    private long Length { get; }

    public static InvalidDataException Damaged(string cause) => new($"The file is damaged: {cause}.");

    public static InvalidDataException Foreign(string feature) =>
        new($"It uses {feature}, which MATLAB does not write and which is not read.");

    /// <summary>A little-endian number of up to eight bytes. Only one of eight can be negative.</summary>
    public static long Number(ReadOnlySpan<byte> bytes, int at, int width = sizeof(long))
    {
        Span<byte> padded = stackalloc byte[sizeof(long)];
        padded.Clear();
        Slice(bytes, at, width).CopyTo(padded);
        return BinaryPrimitives.ReadInt64LittleEndian(padded);
    }

    public static ReadOnlySpan<byte> Slice(ReadOnlySpan<byte> bytes, long at, long length)
    {
        if (at < 0 || length < 0 || length > bytes.Length - at)
        {
            throw Damaged("an HDF5 structure is shorter than its contents");
        }

        return bytes.Slice((int)at, (int)length);
    }

    public StreamWindow Open(long address, long length)
    {
        if (address < 0 || length < 0 || length > Length - address)
        {
            throw new InvalidDataException("The file is truncated or damaged: an HDF5 structure lies outside it.");
        }

        return new StreamWindow(file, SuperblockAt + address, length);
    }

    /// <summary>The bytes of a structure, which must start with the signature.</summary>
    public byte[] Read(long address, long length, ReadOnlySpan<byte> signature = default)
    {
        using StreamWindow window = Open(address, length);
        bytesAllowed -= length;
        if (bytesAllowed < 0 || length > Limits.HeaderBytes)
        {
            throw Damaged("its HDF5 structures are too large, or refer to one another in a cycle");
        }

        var bytes = new byte[length];
        window.ReadExactly(bytes);
        if (!bytes.AsSpan().StartsWith(signature))
        {
            throw Damaged("an HDF5 structure lacks its signature");
        }

        return bytes;
    }

    /// <summary>A global heap. Many attributes share one, so it is read once.</summary>
    public byte[] Heap(long address)
    {
        if (!heaps.TryGetValue(address, out byte[]? heap))
        {
            heap = Read(address, Number(Read(address, 16, "GCOL"u8), 8));
            heaps[address] = heap;
        }

        return heap;
    }

    /// <summary>Hands a checked dataset to PureHDF, which reports most faults as a bare <see cref="Exception"/>.</summary>
    public void Decode(string path, Action<NativeDataset> decode)
    {
        try
        {
            // PureHDF needs the superblock to be where it claims to be.
            using var view = new StreamWindow(file, SuperblockAt - origin, Length + origin);
            using NativeFile opened = H5File.Open(view, leaveOpen: true);
            decode((NativeDataset)opened.Dataset(path));
        }
        catch (Exception error) when (error is not (OutOfMemoryException or InvalidDataException or OperationCanceledException))
        {
            throw new InvalidDataException($"The file is damaged: {error.GetBaseException().Message}", error);
        }
    }
}
