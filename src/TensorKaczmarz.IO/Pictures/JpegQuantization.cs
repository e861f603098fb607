using System.Buffers.Binary;

namespace TensorKaczmarz.IO;

/// <summary>
/// How coarsely a JPEG was quantised. Compression erases the fine noise that can be measured, and leaves coarser errors.
/// </summary>
internal static class JpegQuantization
{
    // In zigzag order these are the frequencies that a blur lets through.
    private const int LowFrequencies = 15;

    private const byte MarkerStart = 0xFF;
    private const byte QuantizationTable = 0xDB;

    /// <summary>
    /// The deviation of the brightness error in grey levels, from the first quantisation table; 0 if there is none.
    /// </summary>
    public static double Error(ReadOnlySpan<byte> file)
    {
        // A segment is a marker of two bytes, a length of two, and then its contents.
        int at = 2;
        while (at + 4 < file.Length && file[at] == MarkerStart)
        {
            int stepSize = file[at + 4] >> 4 == 0 ? 1 : 2;
            ReadOnlySpan<byte> steps = file[(at + 5)..];
            if (file[at + 1] == QuantizationTable && steps.Length >= stepSize * LowFrequencies)
            {
                return RoundingError(steps, stepSize);
            }

            at += 2 + BinaryPrimitives.ReadUInt16BigEndian(file[(at + 2)..]);
        }

        return 0;
    }

    // Rounding to steps of q leaves a variance of q²/12.
    private static double RoundingError(ReadOnlySpan<byte> steps, int stepSize)
    {
        double squares = 0;
        for (int i = 0; i < LowFrequencies; i++)
        {
            double step = stepSize == 1 ? steps[i] : BinaryPrimitives.ReadUInt16BigEndian(steps[(2 * i)..]);
            squares += step * step;
        }

        return Math.Sqrt(squares / LowFrequencies / 12);
    }
}
