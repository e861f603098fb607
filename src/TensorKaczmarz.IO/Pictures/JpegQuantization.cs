using System.Buffers.Binary;

namespace TensorKaczmarz.IO;

/// <summary>How coarsely a JPEG was quantised. Compression erases the fine noise that can be measured, and leaves coarser errors.</summary>
internal static class JpegQuantization
{
    // In zigzag order these are the frequencies that a blur lets through.
    private const int LowFrequencies = 15;

    /// <summary>The deviation of the brightness error in grey levels, from the first quantisation table; 0 if there is none.</summary>
    public static double Error(ReadOnlySpan<byte> file)
    {
        const byte QuantizationTable = 0xDB;
        for (
            int at = 2;
            at + 4 < file.Length && file[at] == 0xFF;
            at += 2 + BinaryPrimitives.ReadUInt16BigEndian(file[(at + 2)..])
        )
        {
            int size = 1 + (file[at + 4] >> 4 == 0 ? 0 : 1);
            if (file[at + 1] == QuantizationTable && at + 5 + (size * LowFrequencies) <= file.Length)
            {
                double sum = 0;
                for (int i = 0; i < LowFrequencies; i++)
                {
                    ReadOnlySpan<byte> step = file[(at + 5 + (size * i))..];
                    sum += Math.Pow(size == 1 ? step[0] : BinaryPrimitives.ReadUInt16BigEndian(step), 2);
                }

                return Math.Sqrt(sum / LowFrequencies / 12);
            }
        }

        return 0;
    }
}
