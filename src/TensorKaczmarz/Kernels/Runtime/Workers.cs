using System.Diagnostics;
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
    private const double FlopsPerThread = 1e5;
    private const int CursorSpacing = 32;

    private static readonly Helper?[] Helpers = new Helper?[Environment.ProcessorCount];
    private static readonly int[] Cursors = new int[Environment.ProcessorCount * CursorSpacing];

    [ThreadStatic]
    private static int limit;

    private static int busy;
    private static int itemCount;
    private static int threadCount;
    private static void* job;
    private static delegate*<void*, int, void> runItem;
    private static Exception? failure;

    /// <summary>How many threads a loop of this cost would get now.</summary>
    public static int Available(double flops) =>
        flops < 2 * FlopsPerThread || Volatile.Read(ref busy) != 0
            ? 1
            : (int)Math.Min(flops / FlopsPerThread, limit > 0 ? Math.Min(limit, Helpers.Length) : Helpers.Length);

    /// <summary>Caps the loops that this thread starts, until the scope ends. Null keeps the current cap.</summary>
    public static LimitScope Limit(int? threads)
    {
        var scope = new LimitScope(limit);
        limit = threads ?? limit;
        return scope;
    }

    /// <summary>Runs the body for each item below <paramref name="count"/>. <paramref name="flops"/> is their total cost.</summary>
    public static void For<TState>(int count, double flops, TState state, Action<TState, int> body)
    {
        int threads = Math.Min(count, Available(flops));
        if (threads < 2 || Interlocked.Exchange(ref busy, 1) != 0)
        {
            for (int item = 0; item < count; item++)
            {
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

    private static void Share(int count, int threads)
    {
        (itemCount, threadCount, failure) = (count, threads, null);
        for (int thread = 0; thread < threads; thread++)
        {
            Cursors[thread * CursorSpacing] = RangeStart(thread);
        }

        Exception? error;
        try
        {
            for (int thread = 1; thread < threads; thread++)
            {
                (Helpers[thread] ??= new Helper(thread)).Offer();
            }

            Drain(0);
        }
        finally
        {
            for (int thread = 1; thread < threads; thread++)
            {
                Helpers[thread]?.Join();
            }

            error = failure;
            Volatile.Write(ref busy, 0);
        }

        if (error is not null)
        {
            ExceptionDispatchInfo.Throw(error);
        }
    }

    private static int RangeStart(int thread) => (int)((long)itemCount * thread / threadCount);

    // Each thread starts on its own range, whose data its cache still holds from the last loop, and then helps the others.
    private static void Drain(int thread)
    {
        try
        {
            for (int turn = 0; turn < threadCount; turn++)
            {
                int owner = (thread + turn) % threadCount,
                    end = RangeStart(owner + 1),
                    item;
                while (failure is null && (item = Interlocked.Increment(ref Cursors[owner * CursorSpacing]) - 1) < end)
                {
                    runItem(job, item);
                }
            }
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref failure, error, null);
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

    private sealed class Helper
    {
        private const int Idle = 0,
            Offered = 1,
            Running = 2;

        // Long enough to bridge the serial part of an iteration, short enough not to show as load.
        private static readonly long SpinTicks = Stopwatch.Frequency / 4000;

        private readonly object alarm = new();
        private int state;
        private int asleep;

        public Helper(int thread) =>
            new Thread(() => Serve(thread)) { IsBackground = true, Name = "TensorKaczmarz worker" }.UnsafeStart();

        public void Offer()
        {
            Interlocked.Exchange(ref state, Offered);
            if (Volatile.Read(ref asleep) != 0)
            {
                lock (alarm)
                {
                    Monitor.Pulse(alarm);
                }
            }
        }

        /// <summary>Withdraws an offer that was not taken up, or waits for the helper to finish.</summary>
        public void Join()
        {
            for (int spins = 0; Interlocked.CompareExchange(ref state, Idle, Offered) == Running; spins++)
            {
                if (spins < 2000)
                {
                    Thread.SpinWait(2);
                }
                else
                {
                    Thread.Sleep(spins < 20000 ? 0 : 1);
                }
            }
        }

        private void Serve(int thread)
        {
            while (true)
            {
                AwaitOffer();
                if (Interlocked.CompareExchange(ref state, Running, Offered) == Offered)
                {
                    Drain(thread);
                    Volatile.Write(ref state, Idle);
                }
            }
        }

        private void AwaitOffer()
        {
            long deadline = Stopwatch.GetTimestamp() + SpinTicks;
            while (Volatile.Read(ref state) != Offered)
            {
                Thread.SpinWait(2);
                if (Stopwatch.GetTimestamp() > deadline)
                {
                    lock (alarm)
                    {
                        Interlocked.Exchange(ref asleep, 1);
                        if (Volatile.Read(ref state) != Offered)
                        {
                            Monitor.Wait(alarm);
                        }

                        Volatile.Write(ref asleep, 0);
                    }

                    return;
                }
            }
        }
    }
}
