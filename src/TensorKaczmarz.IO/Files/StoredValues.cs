using TensorKaczmarz.Data;

namespace TensorKaczmarz.IO;

/// <summary>What a number type says of the values that were stored in it.</summary>
internal static class StoredValues
{
    /// <summary>The deviation of the rounding error, for stored numbers that are then multiplied by a slope.</summary>
    public static double NoiseFloor(this ElementType type, double slope = 1) =>
        type.Kind == 'f' ? 0 : Math.Abs(slope) * Rounding.Noise;

    /// <summary>The least and the greatest of slope·stored + intercept; null for floating point.</summary>
    public static (double Lowest, double Highest)? Range(this ElementType type, double slope = 1, double intercept = 0)
    {
        if (type.Kind == 'f')
        {
            return null;
        }

        double levels = type.Kind == 'b' ? 2 : Math.ScaleB(1, 8 * type.Size);
        double least = type.Kind == 'i' ? -levels / 2 : 0;
        double first = (least * slope) + intercept;
        double last = ((least + levels - 1) * slope) + intercept;
        return (Math.Min(first, last), Math.Max(first, last));
    }

    /// <summary>The note on 64-bit integers that changed when they were read, if there were any.</summary>
    public static List<string> RoundingNotes(long rounded, long total) =>
        rounded == 0 ? [] : [$"Rounded {rounded} of {total} values, which are 64-bit integers that a double cannot hold."];

    /// <summary>Adds the note on values that did not fit when they were stored, if there were any.</summary>
    public static void NoteClipped(this ElementType type, long clipped, long total, List<string> notes)
    {
        if (clipped > 0)
        {
            notes.Add($"Clipped {clipped} of {total} values, which lay outside the range of {type}.");
        }
    }
}
