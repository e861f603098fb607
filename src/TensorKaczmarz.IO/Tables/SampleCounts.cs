namespace TensorKaczmarz.IO;

/// <summary>How many samples of each signal have some flaw. Every pass counts afresh, and the furthest one stands.</summary>
internal sealed class SampleCounts(int signalCount)
{
    private readonly Lock turn = new();
    private readonly long[] counts = new long[signalCount];

    public void Reach(int signal, long count)
    {
        lock (turn)
        {
            counts[signal] = Math.Max(counts[signal], count);
        }
    }

    /// <summary>The counts in words, or null if all are zero.</summary>
    public string? Describe(IEnumerable<string> names)
    {
        lock (turn)
        {
            return Phrases.Samples(names.Zip(counts));
        }
    }
}
