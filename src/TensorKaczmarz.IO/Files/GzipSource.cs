namespace TensorKaczmarz.IO;

/// <summary>
/// Feeds a gzip file to the decompressor, and learns from what it asks for how the data ended. The decompressor asks for more
/// until it finds a byte after a whole member that starts no other. So the file is served in three parts: its contents, any
/// padding, and one byte of our own.
/// </summary>
internal sealed class GzipSource(FileStream file) : ForwardStream
{
    private const byte Stopper = 0xFF;

    private readonly long paddingStart = FindPadding(file);

    /// <summary>Whether the decompressor has used up everything before the padding.</summary>
    public bool ContentsAreUsed { get; private set; }

    /// <summary>Whether it has used up the whole file.</summary>
    public bool FileIsUsed { get; private set; }

    /// <summary>Whether it wanted still more, and so was inside a member.</summary>
    public bool RanDry { get; private set; }

    public override long Position
    {
        get => file.Position;
        set => throw new NotSupportedException();
    }

    // What tapes, erased flash, serial transfers and text tools leave after a file. A trailer may end in these too.
    private static ReadOnlySpan<byte> Padding => [0x00, 0xFF, 0x1A, (byte)' ', (byte)'\r', (byte)'\n'];

    public override int Read(Span<byte> buffer)
    {
        if (FileIsUsed)
        {
            RanDry = true;
            return 0;
        }

        long contentsLeft = paddingStart - file.Position;
        ContentsAreUsed = contentsLeft <= 0;
        int wanted = ContentsAreUsed ? buffer.Length : (int)Math.Min(buffer.Length, contentsLeft);
        int count = file.Read(buffer[..wanted]);
        if (count > 0)
        {
            return count;
        }

        FileIsUsed = true;
        buffer[0] = Stopper;
        return 1;
    }

    protected override void Dispose(bool disposing)
    {
        file.Dispose();
        base.Dispose(disposing);
    }

    private static long FindPadding(FileStream file)
    {
        Span<byte> block = stackalloc byte[4096];
        for (long end = file.Length; end > 0; end -= block.Length)
        {
            long start = Math.Max(0, end - block.Length);
            int count = RandomAccess.Read(file.SafeFileHandle, block[..(int)(end - start)], start);
            int last = block[..count].LastIndexOfAnyExcept(Padding);
            if (last >= 0)
            {
                return start + last + 1;
            }
        }

        return 0;
    }
}
