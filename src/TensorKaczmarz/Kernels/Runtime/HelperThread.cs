using System.Diagnostics;

namespace TensorKaczmarz.Kernels;

/// <summary>A thread that does its work once for each offer it takes up. Between offers it spins briefly, then sleeps.</summary>
internal sealed class HelperThread
{
    private const int Idle = 0;
    private const int Offered = 1;
    private const int Running = 2;

    // A wait for the helper spins, then yields, then sleeps. Each stage answers later than the last, and loads a core less.
    private const int PollsBeforeYielding = 2000;
    private const int PollsBeforeSleeping = 20000;
    private const int SpinsPerPoll = 2;

    // A quarter of a millisecond: long enough to bridge the serial part of an iteration, short enough not to show as load.
    private static readonly long SpinTicks = Stopwatch.Frequency / 4000;

    private readonly Action work;
    private readonly object alarm = new();
    private int state;
    private int asleep;

    public HelperThread(Action work)
    {
        this.work = work;
        var thread = new Thread(Serve) { IsBackground = true, Name = "TensorKaczmarz worker" };
        thread.UnsafeStart();
    }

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

    /// <summary>
    /// Withdraws an offer that was not taken up, or waits for the helper to finish. The helper writes into the caller's buffers,
    /// so not even an interrupt ends the wait: it is put in <paramref name="failure"/>, for the caller to throw afterwards.
    /// </summary>
    public void Join(ref Exception? failure)
    {
        int polls = 0;
        while (!TryWithdrawOffer())
        {
            try
            {
                Pause(polls);
            }
            catch (ThreadInterruptedException interrupt)
            {
                Volatile.Write(ref failure, interrupt);
            }

            polls++;
        }
    }

    private static void Pause(int polls)
    {
        if (polls < PollsBeforeYielding)
        {
            Thread.SpinWait(SpinsPerPoll);
        }
        else if (polls < PollsBeforeSleeping)
        {
            Thread.Sleep(0);
        }
        else
        {
            Thread.Sleep(1);
        }
    }

    // Fails only while the helper is at work.
    private bool TryWithdrawOffer() => Interlocked.CompareExchange(ref state, Idle, Offered) != Running;

    private bool TryTakeOffer() => Interlocked.CompareExchange(ref state, Running, Offered) == Offered;

    private void Serve()
    {
        while (true)
        {
            AwaitOffer();
            if (TryTakeOffer())
            {
                work();
                Volatile.Write(ref state, Idle);
            }
        }
    }

    private void AwaitOffer()
    {
        long deadline = Stopwatch.GetTimestamp() + SpinTicks;
        while (Volatile.Read(ref state) != Offered)
        {
            Thread.SpinWait(SpinsPerPoll);
            if (Stopwatch.GetTimestamp() > deadline)
            {
                SleepUntilOffer();
                return;
            }
        }
    }

    private void SleepUntilOffer()
    {
        lock (alarm)
        {
            // The flag goes up before the last look, so an offer is either seen here or rings the alarm.
            Interlocked.Exchange(ref asleep, 1);
            if (Volatile.Read(ref state) != Offered)
            {
                Monitor.Wait(alarm);
            }

            Volatile.Write(ref asleep, 0);
        }
    }
}
