namespace TensorKaczmarz.Tests;

/// <summary>
/// Every solver. A block rule that is added to <see cref="Projecting"/> or <see cref="Kaczmarz"/>
/// gets every property that applies to it.
/// </summary>
internal static class Methods
{
    public static KaczmarzSolver[] Projecting(double eta = 0.5) =>
        [
            new Tgdbek { Eta = eta },
            new Tgdbek { AdaptEta = true },
            new Accelerated { Eta = eta },
            new Accelerated { Eta = eta, KeptSteps = 2 },
            new Trek(),
            new Trebk { BlockSize = 3 },
            new Tregbk { BlockSize = 3 },
            new Cyclic(),
        ];

    public static KaczmarzSolver[] Kaczmarz(double eta = 0.5) =>
        [.. Projecting(eta), new Treabk { BlockSize = 3 }, new Averaged { Eta = eta }, new Averaged { AdaptEta = true }];

    public static Solver[] All(double eta = 0.5) =>
        [Solver.Default, new DirectSolver(), new Cgls(), new BoundedSolver(), new OnlineSolver(), .. Kaczmarz(eta)];

    /// <summary>Keeps a small sparse tensor on the sparse kernels.</summary>
    public static SolveOptions StaySparse => new() { SmallDenseEntries = 0 };

    /// <summary>A user's own rule, which hands over its blocks unsorted and with repeats.</summary>
    private sealed record Cyclic : KaczmarzSolver
    {
        protected override void RunIteration(KaczmarzState state)
        {
            foreach (SliceSet slices in (SliceSet[])[state.Columns, state.Rows])
            {
                slices.Project([(state.Index + 1) % slices.Count, state.Index % slices.Count]);
            }
        }
    }
}
