namespace TensorKaczmarz.IO;

/// <summary>Checks the blocks of the DELTA_BINARY_PACKED encoding, whose sizes the decoder would allocate unseen.</summary>
internal static class DeltaRuns
{
    private const int LargestBlock = 1 << 16;

    /// <summary>The bytes that so many numbers take, at the start of these.</summary>
    public static int Length(ReadOnlyMemory<byte> bytes, int count)
    {
        using var stream = new MemoryStream(bytes.ToArray());
        var reader = new ThriftReader(stream, stream.Length);
        ulong block = reader.ReadVarint();
        ulong parts = reader.ReadVarint();
        if (block is 0 or > LargestBlock || parts == 0 || parts > block / 8 || reader.ReadVarint() != (ulong)count)
        {
            throw ParquetFault.Damaged("a page of differences has a wrong header");
        }

        // The first number stands alone. Each block has its least difference, the bit width of each part, and then the parts.
        reader.ReadVarint();
        int partLength = (int)(block / parts);
        int left = count - 1;
        while (left > 0)
        {
            reader.ReadVarint();
            foreach (byte width in reader.ReadBytes(parts))
            {
                reader.ReadBytes(left > 0 ? (ulong)(width * partLength / 8) : 0);
                left -= partLength;
            }
        }

        return (int)stream.Position;
    }
}
