namespace TensorKaczmarz.Tests.Solvers;

/// <summary>These run alone: other tests drain the shared array pool, which then allocates on this thread.</summary>
[CollectionDefinition(nameof(AllocationTests), DisableParallelization = true)]
[Collection(nameof(AllocationTests))]
public sealed class AllocationTests
{
    [Fact]
    public void The_loop_allocates_nothing()
    {
        (Tensor3 a, Tensor3 b) = (Tensor3.Random(500, 80, 10, 1), Tensor3.Random(500, 10, 10, 2));
        var options = new SolveOptions
        {
            Reference = a.Solve(b).Solution,
            Tolerance = 0,
            MaxThreads = 1,
        };
        long Allocated(int iterations) =>
            Enumerable
                .Range(0, 3)
                .Min(_ =>
                {
                    long before = GC.GetAllocatedBytesForCurrentThread();
                    new Tgdbek { Eta = 0.8 }.Solve(a, b, options with { MaxIterations = iterations });
                    return GC.GetAllocatedBytesForCurrentThread() - before;
                });

        // The short run comes first, since the set-up allocates less once the JIT has recompiled it.
        long setUp = Allocated(2);

        // The smallest object takes 24 bytes, so one for each of 70 more iterations would show.
        Expect.AtMost(Allocated(72) - setUp, 200);
    }
}
