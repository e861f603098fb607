using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// A parallel loop that allocates nothing and starts within a microsecond; <see cref="Parallel"/> does neither, and one
/// solver iteration lasts only tens of microseconds. One loop has the helpers at a time. Any other, nested or on another
/// thread, runs on its caller. Items must be independent, so results never depend on who ran them.
/// </summary>
internal static unsafe class Workers
{
    // The least work that is worth handing to a thread. Less would spread smaller loops, but spend more of them on the handover.
    private const double FlopsPerThread = 1e5;

    // Cursors lie 128 bytes apart, so that no two share a cache line.
    private const int CursorSpacing = 32;

    private static readonly HelperThread?[] Helpers = new HelperThread?[Environment.ProcessorCount];

    // The next unclaimed item in each thread's range.
    private static readonly int[] Cursors = new int[Environment.ProcessorCount * CursorSpacing];

    // Zero for no limit.
    [ThreadStatic]
    private static int limit;

    // The loop that has the helpers.
    private static int busy;
    private static int itemCount;
    private static int threadCount;
    private static void* job;
    private static delegate*<void*, int, void> runItem;
    private static CancellationToken cancellation;
    private static Exception? failure;

    /// <summary>How many threads a loop of this cost would get now.</summary>
    public static int Available(double flops)
    {
        if (flops < 2 * FlopsPerThread || Volatile.Read(ref busy) != 0)
        {
            return 1;
        }

        int allowed = limit > 0 ? Math.Min(limit, Helpers.Length) : Helpers.Length;
        return (int)Math.Min(flops / FlopsPerThread, allowed);
    }

    /// <summary>Caps the loops that this thread starts, until the scope ends. Null keeps the current cap.</summary>
    public static LimitScope Limit(int? threads)
    {
        var scope = new LimitScope(limit);
        limit = threads ?? limit;
        return scope;
    }

    /// <summary>Runs the body for each item below the count. <paramref name="flops"/> is their total cost.</summary>
    public static void For<TState>(int count, double flops, TState state, Action<TState, int> body)
    {
        int threads = Math.Min(count, Available(flops));
        if (threads < 2 || !TryClaimHelpers())
        {
            CancellationToken token = Cancellation.Token;
            for (int item = 0; item < count; item++)
            {
                token.ThrowIfCancellationRequested();
                body(state, item);
            }

            return;
        }

        // The job stays on this stack, which outlives every helper's use of it.
        var local = new Job<TState>(state, body);
        job = Unsafe.AsPointer(ref local);
        runItem = &Job<TState>.Run;
        Share(count, threads);
    }

    private static bool TryClaimHelpers() => Interlocked.Exchange(ref busy, 1) == 0;

    private static void Share(int count, int threads)
    {
        itemCount = count;
        threadCount = threads;
        cancellation = Cancellation.Token;
        for (int thread = 0; thread < threads; thread++)
        {
            Cursors[thread * CursorSpacing] = RangeStart(thread);
        }

        Exception? error;
        try
        {
            for (int thread = 1; thread < threads; thread++)
            {
                HelperThread helper = Helpers[thread] ?? StartHelper(thread);
                helper.Offer();
            }

            Drain(0);
        }
        finally
        {
            for (int thread = 1; thread < threads; thread++)
            {
                Helpers[thread]?.Join(ref failure);
            }

            error = failure;
            failure = null;
            cancellation = default;
            Volatile.Write(ref busy, 0);
        }

        if (error is not null)
        {
            ExceptionDispatchInfo.Throw(error);
        }
    }

    private static HelperThread StartHelper(int thread)
    {
        var helper = new HelperThread(() => Drain(thread));
        Helpers[thread] = helper;
        return helper;
    }

    private static int RangeStart(int thread) => (int)((long)itemCount * thread / threadCount);

    // Each thread starts on its own range, whose data its cache still holds from the last loop, and then helps the others.
    private static void Drain(int thread)
    {
        using Cancellation.Scope watching = Cancellation.Watch(cancellation);
        try
        {
            for (int turn = 0; turn < threadCount; turn++)
            {
                DrainRange((thread + turn) % threadCount);
            }
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref failure, error, null);
        }
    }

    private static void DrainRange(int owner)
    {
        int end = RangeStart(owner + 1);
        while (failure is null)
        {
            int item = Interlocked.Increment(ref Cursors[owner * CursorSpacing]) - 1;
            if (item >= end)
            {
                return;
            }

            cancellation.ThrowIfCancellationRequested();
            runItem(job, item);
        }
    }

    public readonly struct LimitScope(int previous) : IDisposable
    {
        public void Dispose() => limit = previous;
    }

    private readonly struct Job<TState>(TState state, Action<TState, int> body)
    {
        public static void Run(void* job, int item) => Unsafe.AsRef<Job<TState>>(job).Invoke(item);

        private void Invoke(int item) => body(state, item);
    }
}
