using TensorKaczmarz.Data;

namespace TensorKaczmarz.IO;

/// <summary>What a number type says of the values that were stored in it.</summary>
internal static class StoredValues
{
    private const double StepLeeway = 0.02;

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

    /// <summary>What a number reads as once it is stored: as a value, or else as a stored number that is then scaled.</summary>
    public static double[] Readings(this ElementType type, double number, double slope = 1, double intercept = 0)
    {
        double Nearest(double stored) =>
            (type.Kind, type.Size) switch
            {
                ('f', 8) => stored,
                ('f', 4) => (float)stored,
                ('f', _) => (double)(Half)stored,
                _ => Math.Round(stored),
            };

        // A slope is held in single precision, so a value as it is written lies a little beside its step.
        double unscaled = (number - intercept) / slope;
        double[] stored = Array.FindAll([unscaled, number], one => type.Kind == 'f' || Math.Abs(one - Nearest(one)) < StepLeeway);
        return Array.ConvertAll(stored, one => (Nearest(one) * slope) + intercept);
    }

    /// <summary>What a picture's level reads as, where white is 1. A fraction is taken for a share of white.</summary>
    public static double[] LevelReadings(this ElementType type, double number, double white)
    {
        if (type.Kind == 'f')
        {
            return type.Readings(number);
        }

        return [(double.IsInteger(number) ? number : Math.Round(number * white)) / white];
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
