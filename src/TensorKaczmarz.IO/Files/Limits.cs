using System.Globalization;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.IO;

/// <summary>What no reader goes beyond. docs/formats.md lists these.</summary>
internal static class Limits
{
    public const int Axes = 32;
    public const long Values = 2_000_000_000;
    public const long Pixels = 500_000_000;
    public const long DecompressedBytes = 32L << 30;
    public const int LineLength = 1 << 20;
    public const int HeaderBytes = 1 << 24;
    public const int PageBytes = 1 << 29;
    public const int Variables = 100_000;

    // Up to this many rows and columns are believed outright. More must be backed by entries, since each costs memory.
    private const long FreeDimension = 1 << 24;
    private const long DimensionsPerEntry = 16;

    /// <summary>The number of values in an array of this shape, if it is within the limits.</summary>
    public static int Count(IReadOnlyList<long> shape)
    {
        if (shape.Count > Axes)
        {
            throw new InvalidDataException($"The array has {shape.Count} axes, and the limit is {Axes}.");
        }

        // A product of doubles cannot wrap round.
        double count = 1;
        for (int axis = 0; axis < shape.Count; axis++)
        {
            if (shape[axis] < 1)
            {
                throw new InvalidDataException($"The array's shape is {string.Join('×', shape)}, so it holds no values.");
            }

            count *= shape[axis];
        }

        if (count > Values)
        {
            string message = string.Create(
                CultureInfo.InvariantCulture,
                $"The header promises {count:G4} values ({string.Join('×', shape)}), and the limit is {Values:N0}."
            );
            throw new InvalidDataException(message);
        }

        return (int)count;
    }

    public static void RequireFewVariables(int count)
    {
        if (count > Variables)
        {
            throw new InvalidDataException($"The file holds more than the limit of {Variables} variables.");
        }
    }

    /// <summary>
    /// Refuses a sparse matrix that is too large for its entries, once its columns are folded into frontal slices.
    /// </summary>
    public static void RequireEntriesToBack(long rows, long columns, int depth, long entries)
    {
        long mostBelieved = Math.Max(FreeDimension, DimensionsPerEntry * entries);
        if (rows > mostBelieved || columns / depth > mostBelieved)
        {
            throw new InvalidDataException(
                $"The header promises a {rows}×{columns} matrix with only {entries} entries. "
                    + $"Beyond {FreeDimension} rows or columns, the limit is {DimensionsPerEntry} for each entry."
            );
        }
    }

    /// <summary>An array for values that the file is known to hold.</summary>
    public static double[] Allocate(long count)
    {
        MemoryGuard.Require(count, "The file's array");
        return HugePages.Advised(GC.AllocateUninitializedArray<double>((int)count));
    }
}
