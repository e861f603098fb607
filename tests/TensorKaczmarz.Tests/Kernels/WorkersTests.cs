using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Tests.Kernels;

/// <summary>These need the helper threads to themselves, so no other test runs beside them.</summary>
[CollectionDefinition(nameof(WorkersTests), DisableParallelization = true)]
[Collection(nameof(WorkersTests))]
public sealed class WorkersTests
{
    private const double Costly = 1e12;

    [TwoCoreFact]
    public void An_interrupt_is_thrown_only_once_the_helper_has_finished_and_the_team_is_free()
    {
        bool helperFinished = false;
        bool finishedBeforeCallerLeft = false;
        Exception? thrown = null;
        var caller = new Thread(() =>
        {
            Thread self = Thread.CurrentThread;
            thrown = Record.Exception(() => OnBothThreads(self.Interrupt, onHelper: () =>
            {
                // The caller can stay asleep only once the interrupt has been delivered.
                for (int naps = 0; naps < 3 && self.IsAlive; naps++)
                {
                    SpinWait.SpinUntil(() => !self.IsAlive || self.ThreadState.HasFlag(ThreadState.WaitSleepJoin));
                    Thread.Sleep(20);
                }

                Volatile.Write(ref helperFinished, true);
            }));
            finishedBeforeCallerLeft = Volatile.Read(ref helperFinished);
        });
        caller.Start();
        caller.Join();

        Assert.IsType<ThreadInterruptedException>(thrown);
        Assert.True(finishedBeforeCallerLeft);
        Assert.True(Workers.Available(Costly) > 1);
    }

    [TwoCoreFact]
    public void A_helper_watches_its_callers_token_and_forgets_it_afterwards()
    {
        using var source = new CancellationTokenSource();
        using (Cancellation.Watch(source.Token))
        {
            var thrown = Assert.Throws<OperationCanceledException>(() => OnBothThreads(() => { }, onHelper: () =>
            {
                source.Cancel();
                Cancellation.Check();
            }));
            Assert.Equal(source.Token, thrown.CancellationToken);
        }

        OnBothThreads(Cancellation.Check, Cancellation.Check);
    }

    // A loop of two items, which are sure to be at work together.
    private static void OnBothThreads(Action onCaller, Action onHelper)
    {
        Thread caller = Thread.CurrentThread;
        int arrived = 0;
        Workers.For(2, Costly, 0, (_, _) =>
        {
            Interlocked.Increment(ref arrived);
            Assert.True(SpinWait.SpinUntil(() => Volatile.Read(ref arrived) == 2, TimeSpan.FromMinutes(1)));
            Action work = Thread.CurrentThread == caller ? onCaller : onHelper;
            work();
        });
    }

    private sealed class TwoCoreFactAttribute : FactAttribute
    {
        public TwoCoreFactAttribute() => Skip = Environment.ProcessorCount > 1 ? null : "One core has no helper threads.";
    }
}
