using static TensorKaczmarz.IO.Hdf5File;

namespace TensorKaczmarz.IO;

/// <summary>HDF5's first kind of B-tree, which indexes the members of a group and the chunks of a dataset.</summary>
internal sealed class Hdf5Tree
{
    private const int PrefixLength = 24;

    private readonly List<(byte[] Key, long Address)> leaves = [];
    private readonly Hdf5File file;
    private readonly int keyLength;
    private readonly Comparison<byte[]>? compare;

    private Hdf5Tree(Hdf5File file, int keyLength, Comparison<byte[]>? compare)
    {
        this.file = file;
        this.keyLength = keyLength;
        this.compare = compare;
    }

    /// <summary>What the tree points to, in order. Given a comparison, it also requires that a search would find each.</summary>
    public static List<(byte[] Key, long Address)> Leaves(Hdf5File file, long root, int keyLength, Comparison<byte[]>? compare)
    {
        var tree = new Hdf5Tree(file, keyLength, compare);
        tree.Visit(root, expectedLevel: null, lowest: null, bound: null);
        return tree.leaves;
    }

    private void Visit(long address, int? expectedLevel, byte[]? lowest, byte[]? bound)
    {
        byte[] prefix = file.Read(address, PrefixLength, "TREE"u8);
        int level = prefix[5];
        if (level != (expectedLevel ?? level))
        {
            throw Damaged("the levels of an HDF5 index do not descend");
        }

        // Keys and children alternate, with a key at either end.
        int count = (int)Number(prefix, 6, 2);
        int stride = keyLength + sizeof(long);
        byte[] node = file.Read(address + PrefixLength, ((long)count * stride) + keyLength);
        for (int at = 0; at < count * stride; at += stride)
        {
            byte[] key = node[at..(at + keyLength)];
            byte[] next = node[(at + stride)..(at + stride + keyLength)];
            if (!Precedes(key, next) || !Precedes(key, bound) || (lowest is not null && compare?.Invoke(key, lowest) < 0))
            {
                throw Damaged("an HDF5 index is out of order");
            }

            long child = Number(node, at + keyLength);
            if (level == 0)
            {
                leaves.Add((key, child));
            }
            else
            {
                Visit(child, level - 1, key, Precedes(next, bound) ? next : bound);
            }
        }
    }

    private bool Precedes(byte[] key, byte[]? other) => compare is null || other is null || compare(key, other) < 0;
}
