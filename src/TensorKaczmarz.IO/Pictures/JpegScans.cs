namespace TensorKaczmarz.IO;

/// <summary>Follows which of each component's 64 coefficients the scans of a JPEG have sent to their last bit.</summary>
internal sealed class JpegScans(int components, bool isProgressive)
{
    private const int LastCoefficient = 63;

    // A bit for each coefficient, by the component's identifier.
    private readonly ulong[] finished = new ulong[byte.MaxValue + 1];

    public bool AreComplete => finished.Count(bits => bits == ulong.MaxValue) >= components;

    /// <param name="header">
    /// A count of components; an identifier and the tables of each; the first and the last coefficient;
    /// and a byte whose lower half counts the bits that are still to come.
    /// </param>
    public void Add(ReadOnlySpan<byte> header)
    {
        if (header is not [_, .., byte first, byte last, byte precision])
        {
            return;
        }

        ReadOnlySpan<byte> named = header[1..^3];
        ulong sent = isProgressive ? Band(first, last, precision) : ulong.MaxValue;
        for (int i = 0; i < named.Length; i += 2)
        {
            finished[named[i]] |= sent;
        }
    }

    private static ulong Band(int first, int last, int precision)
    {
        bool hasBitsToCome = (precision & 0x0F) != 0;
        if (hasBitsToCome || first > last || last > LastCoefficient)
        {
            return 0;
        }

        return (ulong.MaxValue << first) & (ulong.MaxValue >> (LastCoefficient - last));
    }
}
