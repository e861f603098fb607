using PureHDF.Selections;
using PureHDF.VOL.Native;
using static TensorKaczmarz.IO.Hdf5File;

namespace TensorKaczmarz.IO;

/// <summary>Reads the numbers of a dataset through PureHDF, once the file has been seen to hold them.</summary>
internal sealed class Hdf5Dataset
{
    private const int Compact = 0;
    private const int Contiguous = 1;
    private const int Chunked = 2;
    private const int Virtual = 3;

    // Values that were never written read as the fill value. So many are believed outright, or so many for each written.
    private const long FreeValues = 1 << 18;
    private const long ValuesPerWritten = 16;

    private const long SlabBytes = 1 << 24;

    private readonly Hdf5Object dataset;
    private readonly ElementType type;
    private readonly long[] lengths;
    private readonly int count;

    // A slab takes whole chunks along the first axis, so that each is inflated once.
    private long rowsPerChunk = 1;

    private Hdf5Dataset(Hdf5Object dataset)
    {
        this.dataset = dataset;
        type = Hdf5Types.NumberType(dataset.Required(Hdf5MessageType.Datatype)) ?? throw Foreign("an unusual type of number");
        lengths = dataset.Lengths;
        count = lengths.Contains(0) ? 0 : Limits.Count(lengths);
    }

    private long Bytes => (long)count * type.Size;

    /// <summary>The values as one list, in the file's order.</summary>
    public static NpyArray Read(Hdf5Object dataset) => new Hdf5Dataset(dataset).Read();

    private NpyArray Read()
    {
        if (count == 0)
        {
            return new NpyArray([0], [], type);
        }

        InflatedStream.RequireRoom(count);
        long written = CheckStorage(dataset.Required(Hdf5MessageType.Layout));
        if (count > Math.Max(FreeValues, ValuesPerWritten * written))
        {
            throw new InvalidDataException($"Its header promises {count} values, and the file holds {written}.");
        }

        double[] values = Limits.Allocate(count);
        long rounded = 0;
        dataset.File.Decode(dataset.Path, opened => rounded = ReadSlabs(opened, values));
        List<string> notes = StoredValues.RoundingNotes(rounded, count);
        if (written < count)
        {
            notes.Add($"{count - written} of its {count} values were never written, and read as the file's fill value.");
        }

        return new NpyArray([count], values, type) { Notes = notes };
    }

    /// <returns>How many values the file holds.</returns>
    private long CheckStorage(byte[] layout)
    {
        // Before version 3, one form serves all classes, with the rank and then the class first.
        bool isOld = Number(layout, 0, 1) < 3;
        switch (Number(layout, isOld ? 2 : 1, 1))
        {
            case Compact:
                int sizeAt = isOld ? 8 + (4 * layout[1]) : 2;
                int width = isOld ? 4 : 2;
                return RequireBytes(Slice(layout, sizeAt + width, Number(layout, sizeAt, width)).Length);
            case Contiguous:
                long address = Number(layout, isOld ? 8 : 2);
                long stated = isOld ? Bytes : Number(layout, 10);
                return address == Nowhere ? 0 : RequireBytes(dataset.File.Open(address, stated).Length);
            case Chunked when layout[0] > 3:
                throw Foreign("HDF5 1.10's index of chunks");
            case Chunked:
                return isOld ? CheckChunks(layout, rankAt: 1, indexAt: 8) : CheckChunks(layout, rankAt: 2, indexAt: 3);
            case Virtual:
                throw new InvalidDataException("Its values are kept in other datasets or files, which are never opened.");
            default:
                throw Damaged("its values are laid out in no known way");
        }
    }

    private long RequireBytes(long stored)
    {
        if (stored != Bytes)
        {
            throw Damaged($"its shape calls for {Bytes} bytes, and {stored} are stored");
        }

        return count;
    }

    // The lengths of a chunk follow the address of the index, and end with the size of a value.
    private long CheckChunks(byte[] layout, int rankAt, int indexAt)
    {
        int rank = (int)Number(layout, rankAt, 1);
        long[] stated = [.. Enumerable.Range(0, rank).Select(axis => Number(layout, indexAt + sizeof(long) + (4 * axis), 4))];
        if (stated is [] || stated[^1] != type.Size)
        {
            throw Damaged("its chunks do not fit its type");
        }

        rowsPerChunk = stated[0];
        return new Hdf5Chunks(dataset, lengths, stated[..^1], type.Size).Check(Number(layout, indexAt));
    }

    // Bytes are asked for, since PureHDF converts neither types nor byte orders. Slabs let an array take more than 2 GiB.
    private long ReadSlabs(NativeDataset opened, double[] values)
    {
        long rows = lengths is [] ? 1 : lengths[0];
        long rowValues = count / rows;
        long rowsPerSlab = Math.Min(rows, rowsPerChunk * Math.Max(1, SlabBytes / (rowsPerChunk * rowValues * type.Size)));
        if (rowsPerSlab * rowValues * type.Size > Array.MaxLength)
        {
            throw new InvalidDataException("The slices of it that are stored together take more than 2 GiB.");
        }

        var buffer = new byte[rowsPerSlab * rowValues * type.Size];
        long rounded = 0;
        for (long first = 0; first < rows; first += rowsPerSlab)
        {
            long taken = Math.Min(rowsPerSlab, rows - first);
            int slabValues = (int)(taken * rowValues);
            var keepingAll = new H5DatasetAccess(ChunkCache: new SimpleReadingChunkCache(int.MaxValue, ulong.MaxValue));
            Span<byte> bytes = buffer.AsSpan(0, slabValues * type.Size);
            Span<double> target = values.AsSpan((int)(first * rowValues), slabValues);
            opened.Read(keepingAll, bytes, taken == rows ? null : Slab(first, taken));
            type.Decode(bytes, target);
            rounded += type.CountRounded(bytes, target);
        }

        return rounded;
    }

    private HyperslabSelection Slab(long first, long rows)
    {
        var starts = new ulong[lengths.Length];
        starts[0] = (ulong)first;
        return new HyperslabSelection(lengths.Length, starts, [(ulong)rows, .. lengths[1..].Select(length => (ulong)length)]);
    }
}
