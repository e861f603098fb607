using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;

namespace TensorKaczmarz.Tests.Operators;

/// <summary>The bases of earlier steps that the accelerated method keeps.</summary>
public sealed class KeptStepTests : IDisposable
{
    private readonly Arena arena = new();

    public void Dispose() => arena.Dispose();

    [Fact]
    public void A_full_basis_replaces_its_oldest_columns()
    {
        var basis = new StepBasis(rows: 5, companionRows: 5, capacity: 3, complex: false, arena);
        Extend(basis, Units(5, 0, 1), floor: 1e-8);
        Extend(basis, Units(5, 2, 3), floor: 1e-8);
        Assert.Equal([3, 1, 2], Enumerable.Range(0, basis.Count).Select(j => RowOfUnit(basis.Directions, j)));
        Assert.Equal([3, 1, 2], Enumerable.Range(0, basis.Count).Select(j => RowOfUnit(basis.Companions, j)));

        basis.Clear();
        Extend(basis, Units(5, 4), floor: 1e-8);
        Assert.Equal((1, 4), (basis.Count, RowOfUnit(basis.Directions, 0)));
    }

    // Each step has a squared length of 9, and twins have one mixture of 18.
    [Theory]
    [InlineData(new[] { 0, 1 }, 4, 2)]
    [InlineData(new[] { 0 }, 8, 1)]
    [InlineData(new[] { 0 }, 10, 0)]
    [InlineData(new[] { 1, 1 }, 10, 1)]
    [InlineData(new[] { 0, 1, 1 }, 8, 2)]
    [InlineData(new[] { 0, 1 }, 0, 0)]
    public void Only_mixtures_that_stand_above_their_floors_are_kept_and_each_has_unit_length(int[] rows, double floor, int kept)
    {
        var basis = new StepBasis(rows: 3, companionRows: 3, capacity: 3, complex: false, arena);
        Extend(basis, Units(3, rows), floor);
        Assert.Equal(kept, basis.Count);
        Assert.All(Enumerable.Range(0, kept), j => Expect.Close(1, basis.Directions.Column(j).SquaredNorm()));
    }

    [Theory]
    [InlineData(30, 20, 2, null, 20)]
    [InlineData(30, 20, 2, 3, 6)]
    [InlineData(30, 20, 2, 15, 20)]
    [InlineData(40, 52_428, 2, null, 40)]
    [InlineData(40, 52_429, 2, null, 32)]
    public void A_sparse_A_keeps_the_steps_asked_for_or_all_that_fit(int rows, int columns, int depth, int? count, int capacity)
    {
        var a = new SparseOperator(new SparseTensor3(rows, columns, depth, [(0, 0, 0, 1)]).Storage, arena);
        var step = new Spectrum(TubeTransform.Fourier.Plan(depth), columns, 2, Layout.ColumnMajor, arena);
        var kept = new KeptSteps(a, step, companionRows: columns, count);
        List<StepBasis> bases = [];
        kept.ForEachSlice((_, basis) =>
        {
            lock (bases)
            {
                bases.Add(basis);
            }
        });

        MatrixView steps = Units(columns, 0, 1, 2, 3, 4, 5);
        foreach (StepBasis basis in bases)
        {
            Assert.False(kept.SpanEverything);
            for (int added = 0; added < 42; added += 6)
            {
                Extend(basis, steps, floor: 1e-8);
            }

            Assert.Equal(capacity, basis.Count);
        }

        Assert.Equal(capacity == Math.Min(rows, columns), kept.SpanEverything);
    }

    [Theory]
    [InlineData(30, 16, 1, 0.3, 1e6)]
    [InlineData(30, 16, 3, 1, 1e-6)]
    [InlineData(16, 30, 2, 0.3, 1)]
    public void No_step_undoes_what_the_earlier_ones_gained(int rows, int columns, int sides, double eta, double scale) =>
        Assert.All([false, true], sparse =>
        {
            var system = new RandomSystem(rows, columns, 3) { RightHandSides = sides, Condition = 30, ScaleOfA = scale };
            ITensorOperator a = sparse ? SparseTensor3.FromDense(system.A) : system.A;
            SolveOptions options = Methods.StaySparse with { Tolerance = 0, MaxIterations = 40 };
            Iteration[] run = [.. new Accelerated { Eta = eta }.Iterate(a, system.B, options)];

            // Each iteration adds a direction for each right-hand side, on each side, so both bases are soon complete.
            Expect.Close(system.B - (system.A * system.Solution), run[17].Z, 1e-9, system.B.FrobeniusNorm());
            Expect.Close(system.Solution, run[19].X, 1e-8);
            Expect.Close(system.Solution, run[^1].X, 1e-8);
        });

    [Fact]
    public void The_first_iteration_is_that_of_the_plain_method()
    {
        var system = new RandomSystem(30, 16, 3) { Condition = 30 };
        Iteration plain = new Tgdbek { Eta = 0.3 }.Iterate(system.A, system.B).First();
        Iteration accelerated = new Accelerated { Eta = 0.3 }.Iterate(system.A, system.B).First();
        Assert.Equal(plain.ColumnBlock, accelerated.ColumnBlock);
        Assert.Equal(plain.RowBlock, accelerated.RowBlock);
        Expect.Close(plain.X, accelerated.X);
    }

    private static int RowOfUnit(MatrixView columns, int j) =>
        Enumerable.Range(0, columns.Rows).Single(i => Math.Abs(Math.Abs(columns.Real(i, j)) - 1) < 1e-12);

    private static void Extend(StepBasis basis, MatrixView steps, double floor) =>
        basis.Extend(steps, steps, steps, [.. Enumerable.Repeat(floor, steps.Columns)]);

    // Three times some columns of the identity.
    private MatrixView Units(int length, params int[] rows)
    {
        MatrixView units = arena.Zeros(length, rows.Length, complex: false);
        for (int j = 0; j < rows.Length; j++)
        {
            units.Real(rows[j], j) = 3;
        }

        return units;
    }
}
