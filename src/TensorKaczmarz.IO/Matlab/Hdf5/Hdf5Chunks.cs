using static TensorKaczmarz.IO.Hdf5File;

namespace TensorKaczmarz.IO;

/// <summary>
/// Checks the chunks of a dataset. PureHDF would inflate one without limit, and would take zeros for whatever a short one lacks.
/// </summary>
internal sealed class Hdf5Chunks(Hdf5Object dataset, long[] lengths, long[] chunk, int valueSize)
{
    private const int Deflate = 1;
    private const int Shuffle = 2;
    private const int Fletcher = 3;
    private const int FletcherLength = 4;

    // Chunks overhang the array's edges. They may hold so many values outright, and otherwise so many for each of the array's.
    private const double FreeValues = 1 << 20;
    private const double MostOverhang = 64;

    // A key holds the stored size, a mask of the filters that were skipped, and the offset on each axis and within a value.
    private const int OffsetsAt = 8;

    /// <summary>Inflates each chunk once, to see that it has its proper size.</summary>
    /// <returns>How many of the array's values the chunks hold.</returns>
    public long Check(long index)
    {
        long chunkBytes = ChunkBytes();
        List<int> filters = Filters();
        if (index == Nowhere)
        {
            return 0;
        }

        long stored = 0;
        int keyLength = OffsetsAt + ((lengths.Length + 1) * sizeof(long));
        foreach ((byte[] key, long address) in Hdf5Tree.Leaves(dataset.File, index, keyLength, Compare))
        {
            if (Number(key, 4, 4) != 0)
            {
                throw Foreign("chunks that skip a filter");
            }

            stored += ValuesWithin(key);
            RequireSize(dataset.File.Open(address, Number(key, 0, 4)), chunkBytes, filters);
        }

        return stored;
    }

    private static long Offset(byte[] key, int axis) => Number(key, OffsetsAt + (axis * sizeof(long)));

    private static void RequireSize(StreamWindow stored, long chunkBytes, List<int> filters)
    {
        int deflate = filters.IndexOf(Deflate);
        int fletcher = filters.IndexOf(Fletcher);
        bool sumIsInside = fletcher >= 0 && (deflate < 0 || fletcher < deflate);
        long expected = chunkBytes + (sumIsInside ? FletcherLength : 0);
        if (deflate >= 0)
        {
            using InflatedStream inflated = InflatedStream.OfZlib(stored);
            inflated.RequireEndAt(expected);
        }
        else if (stored.Length != expected)
        {
            throw Damaged($"a chunk takes {stored.Length} bytes, and should take {expected}");
        }
    }

    private long ChunkBytes()
    {
        if (chunk.Length != lengths.Length || chunk is [] || chunk.Contains(0))
        {
            throw Damaged("its chunks do not fit its shape");
        }

        double count = lengths.Aggregate(1.0, (product, length) => product * length);
        double covered = lengths.Zip(chunk).Aggregate(1.0, (product, axis) => product * RoundedUp(axis.First, axis.Second));
        double bytes = chunk.Aggregate((double)valueSize, (product, length) => product * length);
        if (covered > Math.Max(FreeValues, MostOverhang * count) || bytes > Array.MaxLength)
        {
            throw new InvalidDataException($"Its chunks of {string.Join('×', chunk)} values are far too large for it.");
        }

        return (long)bytes;
    }

    private static long RoundedUp(long length, long step) => (length + step - 1) / step * step;

    // The filters in the order in which they were applied. Only those whose effect on the size is known are let through.
    private List<int> Filters()
    {
        byte[] body = dataset.One(Hdf5MessageType.Filters) ?? [2, 0];
        bool isOld = Number(body, 0, 1) == 1;
        List<int> filters = [];
        int at = isOld ? 8 : 2;
        for (int filter = 0; filter < Number(body, 1, 1); filter++)
        {
            int id = (int)Number(body, at, 2);
            bool isMisplaced = filters.Contains(id) || (id == Shuffle && filters.Contains(Deflate));
            if (id is not (Deflate or Shuffle or Fletcher) || isMisplaced)
            {
                throw Foreign($"the HDF5 filter {id}");
            }

            // The old version also has a name, and pads the parameters to an even number.
            int nameLength = isOld ? 2 + (int)Number(body, at + 2, 2) : 0;
            int parameters = (int)Number(body, at + (isOld ? 6 : 4), 2);
            at += 6 + nameLength;
            if (id == Shuffle && Number(body, at, 4) != valueSize)
            {
                throw Damaged("its bytes were shuffled as those of another type");
            }

            at += 4 * (parameters + (isOld ? parameters % 2 : 0));
            filters.Add(id);
        }

        return filters;
    }

    private long ValuesWithin(byte[] key)
    {
        long values = 1;
        for (int axis = 0; axis < lengths.Length; axis++)
        {
            long offset = Offset(key, axis);
            if (offset < 0 || offset >= lengths[axis] || offset % chunk[axis] != 0 || Offset(key, lengths.Length) != 0)
            {
                throw Damaged("a chunk lies outside its array");
            }

            values *= Math.Min(chunk[axis], lengths[axis] - offset);
        }

        return values;
    }

    private int Compare(byte[] left, byte[] right)
    {
        for (int axis = 0; axis <= lengths.Length; axis++)
        {
            ulong step = (ulong)(axis < lengths.Length ? chunk[axis] : valueSize);
            int order = ((ulong)Offset(left, axis) / step).CompareTo((ulong)Offset(right, axis) / step);
            if (order != 0)
            {
                return order;
            }
        }

        return 0;
    }
}
