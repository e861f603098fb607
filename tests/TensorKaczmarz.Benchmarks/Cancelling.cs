using System.Diagnostics;
using static TensorKaczmarz.Benchmarks.Measure;

namespace TensorKaczmarz.Benchmarks;

/// <summary>How long work runs on after its token is cancelled.</summary>
internal static class Cancelling
{
    // Each moment finds the work in another stage.
    private static readonly int[] MillisecondsBeforeCancelling = [20, 100, 300, 1000];

    public static void Run()
    {
        Tensor3 a = Tensor3.Random(1200, 800, 2, 1);
        Tensor3 b = Tensor3.Random(1200, 1, 2, 2);
        Tensor3 slice = Tensor3.Random(6000, 5000, 1, 1);
        Tensor3 column = Tensor3.Random(6000, 1, 1, 2);
        double[] image = Tensor3.Random(3000, 3000, 1, 1).Values;

        Header("What is cancelled", "Longest wait");
        foreach (int threads in (int[])[1, 2])
        {
            SolveOptions Options(CancellationToken token) => new() { MaxThreads = threads, CancellationToken = token };
            Time($"`Ridge.Auto`, {a.Shape}, threads: {threads}", token => a.Solve(b, Options(token) with { Ridge = Ridge.Auto }));
            Time($"Direct, {slice.Shape}, threads: {threads}", token => slice.Solve(column, Options(token)));
            Time($"TGDBEK, {slice.Shape}, threads: {threads}", token => new Tgdbek().Solve(slice, column, Options(token)));
        }

        Time("Restoring 3000×3000", token =>
            Deblurring.Restore(image, new GridShape([3000, 3000]), Psf.Gaussian(5), new() { CancellationToken = token })
        );
    }

    private static void Time(string what, Action<CancellationToken> work) =>
        Row(what, Milliseconds(MillisecondsBeforeCancelling.Max(delay => SecondsAfterCancelling(work, delay))));

    private static double SecondsAfterCancelling(Action<CancellationToken> work, int delay)
    {
        using var source = new CancellationTokenSource();
        Task running = Task.Run(() => work(source.Token));
        Thread.Sleep(delay);
        var clock = Stopwatch.StartNew();
        source.Cancel();
        try
        {
            running.GetAwaiter().GetResult();
        }
        catch (OperationCanceledException)
        {
            // This is how work that has no iterate to return ends.
        }

        return clock.Elapsed.TotalSeconds;
    }
}
