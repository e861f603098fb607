using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>
/// The bytes of an annotation signal in one record. They are lists that each end in a zero byte, and a list is an onset and
/// then texts, each of which ends in byte 20. The onset of a record's first list is the time of the record.
/// </summary>
internal static class EdfAnnotations
{
    private const byte EndOfText = 20;
    private const byte StartOfDuration = 21;
    private const int LongestOnset = 64;

    /// <summary>The first onset, in seconds; NaN if there is none.</summary>
    public static double Onset(ReadOnlySpan<byte> bytes)
    {
        int end = bytes.IndexOfAny(EndOfText, StartOfDuration);
        return end is < 0 or > LongestOnset ? double.NaN : EdfFields.Number(Encoding.Latin1.GetString(bytes[..end]));
    }

    /// <summary>The texts that are not empty.</summary>
    public static int Count(ReadOnlySpan<byte> bytes)
    {
        int count = 0;
        bool isPastOnset = false;
        byte previous = 0;
        foreach (byte current in bytes.TrimEnd((byte)0))
        {
            count += current == EndOfText && isPastOnset && previous != EndOfText ? 1 : 0;
            isPastOnset = current == EndOfText || (isPastOnset && current != 0);
            previous = current;
        }

        return count;
    }
}
