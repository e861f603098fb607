namespace TensorKaczmarz.IO;

/// <summary>A run of frames, each of which holds the next samples of each of its signals in turn.</summary>
internal sealed class WfdbSignalFile
{
    // Each skew is read through a stream of its own.
    private const int MostSkews = 64;

    private readonly long byteOffset;

    /// <param name="headerPath">The header, beside which the file lies.</param>
    /// <param name="signals">Those of the header's signals that name this file.</param>
    public WfdbSignalFile(string headerPath, WfdbSignal[] signals)
    {
        Name = signals[0].FileName;
        Signals = signals;
        Format = signals[0].Format;
        byteOffset = signals[0].ByteOffset;
        RequireOneLayout();
        FrameLength = signals.Sum(signal => signal.SamplesPerFrame);
        Path = SignalFileSearch.Find(headerPath, Name);

        using Stream stream = OpenSamples();
        Length = InputFile.Naming(Name, () => Contents.SkipToEnd(stream));
    }

    /// <summary>As the header spells it.</summary>
    public string Name { get; }

    public string Path { get; }

    public WfdbSignal[] Signals { get; }

    public WfdbFormat Format { get; }

    /// <summary>The samples in a frame.</summary>
    public int FrameLength { get; }

    /// <summary>The bytes from the first sample on.</summary>
    public long Length { get; }

    public long FrameCount => Format.SamplesIn(Length) / FrameLength;

    /// <summary>The bytes after this many frames, other than those that complete a pair in format 212.</summary>
    public long BytesAfter(long frames)
    {
        long samples = frames * FrameLength;
        return Math.Max(0, Length - Format.BytesFor(Format.Number == 212 ? samples + (samples % 2) : samples));
    }

    public Stream OpenSamples()
    {
        // Samples may happen to start as gzip does, so here the name decides.
        bool isGzipped = Path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        Stream stream = isGzipped ? InputFile.Open(Path) : InputFile.OpenRaw(Path);
        try
        {
            Contents.Skip(stream, byteOffset);
            return stream;
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    private void RequireOneLayout()
    {
        // As in the WFDB library, the first signal's byte offset also serves those that give none.
        if (Signals.Any(signal => signal.Format != Format || (signal.ByteOffset != 0 && signal.ByteOffset != byteOffset)))
        {
            throw new InvalidDataException($"The signals in {Name} must have one format and one byte offset.");
        }

        if (Signals.Sum(signal => (long)signal.SamplesPerFrame) > WfdbSignal.LongestFrame)
        {
            throw new InvalidDataException($"A frame of {Name} passes the limit of {WfdbSignal.LongestFrame} samples.");
        }

        if (Signals.DistinctBy(signal => signal.Skew).Count() > MostSkews)
        {
            throw new InvalidDataException($"The signals in {Name} pass the limit of {MostSkews} different skews.");
        }
    }
}
