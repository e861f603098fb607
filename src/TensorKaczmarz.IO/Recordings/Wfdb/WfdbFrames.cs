namespace TensorKaczmarz.IO;

/// <summary>Reads the frames of one signal file in turn, and sums each of its signals for the checksums.</summary>
internal sealed class WfdbFrames : IDisposable
{
    private const int SamplesPerRead = 1 << 13;

    private readonly WfdbSignalFile file;
    private readonly int framesPerRead;
    private readonly byte[] bytes;
    private readonly int[] samples;

    // The sum so far of the samples at each place in a frame. Only the low 16 bits matter, so it may wrap round.
    private readonly int[] sums;
    private Stream? stream;
    private long framesUnread;
    private int framesHeld;
    private int frame = -1;

    public WfdbFrames(WfdbSignalFile file, long frameCount)
    {
        this.file = file;
        framesUnread = frameCount;

        // An even number, so that no read ends within a pair of format 212.
        framesPerRead = (int)Math.Min(frameCount, 2 * Math.Max(1, SamplesPerRead / file.FrameLength));
        samples = new int[framesPerRead * file.FrameLength];
        bytes = new byte[file.Format.BytesFor(samples.Length)];
        sums = new int[file.FrameLength];
    }

    /// <summary>The digital values of the current frame; empty after the last.</summary>
    public ReadOnlySpan<int> Current => frame < framesHeld ? samples.AsSpan(frame * file.FrameLength, file.FrameLength) : [];

    public void Advance(long frames)
    {
        for (long i = 0; i < frames && (frame < framesHeld || framesUnread > 0); i++)
        {
            frame++;
            if (frame >= framesHeld && framesUnread > 0)
            {
                ReadMore();
            }
        }
    }

    /// <summary>The checksum of the samples at these places in a frame, once all the frames have been read.</summary>
    public short Checksum(int first, int count) => (short)sums.Skip(first).Take(count).Sum(sum => (long)sum);

    public void Dispose() => stream?.Dispose();

    private void ReadMore()
    {
        framesHeld = (int)Math.Min(framesUnread, framesPerRead);
        framesUnread -= framesHeld;
        frame = 0;

        int count = framesHeld * file.FrameLength;
        stream ??= file.OpenSamples();
        Contents.Fill(stream, bytes.AsSpan(0, (int)file.Format.BytesFor(count)));
        for (int start = 0; start < count; start += sums.Length)
        {
            for (int place = 0; place < sums.Length; place++)
            {
                samples[start + place] = file.Format.Read(bytes, start + place);
                sums[place] += samples[start + place];
            }
        }
    }
}
