using System.Buffers;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// Hands out uninitialised, cache-line-aligned buffers from the shared array pool, and takes them all back at once.
/// Fresh pages cost more than a small solve does, so every working buffer comes from here.
/// </summary>
internal sealed class Arena : IDisposable
{
    // Doubles in a cache line.
    private const int Line = 8;

    // Kernels read whole vectors past the end of a column.
    private const int Slack = 4 * Line;

    // Large enough for the large-object heap, where an array stays put and so stays aligned.
    private const int SmallestChunk = 1 << 14;

    // Each chunk is twice the last, this many times over: few chunks for a large solve, and little waste for a small one.
    private const int MaxDoublings = 6;

    // Above this the pool's rounding to a power of two wastes too much.
    private const int LargestPooled = 1 << 26;

    [ThreadStatic]
    private static Arena? idle;

    private readonly List<double[]> chunks = new(16);
    private readonly Lock gate = new();
    private double[] current = [];
    private int used;
    private bool borrowed;
    private Arena? nextIdle;

    /// <summary>An arena for one <c>using</c> block on this thread. It allocates nothing once the thread is warm.</summary>
    public static Arena Borrow()
    {
        Arena arena = idle ?? new Arena();
        idle = arena.nextIdle;
        arena.borrowed = true;
        return arena;
    }

    /// <summary>An odd number of cache lines, so that a walk at this stride spreads over all the cache's sets.</summary>
    public static long Padded(long length)
    {
        if (length <= Line)
        {
            return length;
        }

        long oddLines = Ceiling.Divide(length, Line) | 1;
        return oddLines * Line;
    }

    public FloatBuffer Floats(long length) => new(Take(Ceiling.Divide(length, 2)));

    public ArraySegment<double> Take(long length)
    {
        long needed = length + Line + Slack;
        lock (gate)
        {
            if (needed > current.Length - used)
            {
                int usualLength = SmallestChunk << Math.Min(chunks.Count, MaxDoublings);
                current = NewChunk(Math.Max(needed, usualLength));
                used = 0;
                chunks.Add(current);
            }

            int start = used + DistanceToLineStart(ref current[used]);
            used = start + (int)length;
            return new ArraySegment<double>(current, start, (int)length);
        }
    }

    public void Dispose()
    {
        current = [];
        used = 0;
        while (chunks.Count > 0)
        {
            // The pool takes a lock, where an interrupt can strike. A chunk is forgotten first, so that none goes back twice.
            double[] chunk = chunks[0];
            chunks.RemoveAt(0);
            if (chunk.Length <= LargestPooled)
            {
                ArrayPool<double>.Shared.Return(chunk);
            }
        }

        if (borrowed)
        {
            borrowed = false;
            nextIdle = idle;
            idle = this;
        }
    }

    // How many doubles lie between this one and the next start of a cache line.
    [MethodImpl(Simd.Inline)]
    private static unsafe int DistanceToLineStart(ref double value)
    {
        long address = (long)Unsafe.AsPointer(ref value);
        return (int)((-address / sizeof(double)) & (Line - 1));
    }

    private static double[] NewChunk(long length)
    {
        MemoryGuard.Require(length, "A working array");
        double[] chunk =
            length <= LargestPooled
                ? ArrayPool<double>.Shared.Rent((int)length)
                : GC.AllocateUninitializedArray<double>((int)length);
        return HugePages.Advised(chunk);
    }
}
