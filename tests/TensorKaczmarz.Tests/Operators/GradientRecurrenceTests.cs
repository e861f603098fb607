using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;

namespace TensorKaczmarz.Tests.Operators;

/// <summary>CGLS that starts by the recurrence must be as good as CGLS that holds its residual throughout.</summary>
public sealed class GradientRecurrenceTests : IDisposable
{
    private readonly Arena arena = new();

    public void Dispose() => arena.Dispose();

    [Theory]
    [InlineData(0, 1e-12)]
    [InlineData(1e2, 1e-12)]
    [InlineData(1e6, 1e-9)]
    public void Round_off_in_the_null_space_stays_within_the_tolerance(double distance, double tolerance)
    {
        // Each odd column is three times the one before it. Neither X nor the start has a part in that null space.
        const int Rows = 20_000;
        const int Pairs = 30;
        static Tensor3 InRowSpace(int seed)
        {
            Tensor3 weights = Tensor3.Random(Pairs, 1, 1, seed);
            return Tensor3.Create(2 * Pairs, 1, 1, (j, _, _) => weights[j / 2, 0, 0] * (j % 2 == 0 ? 1 : 3));
        }

        foreach (double spread in new[] { 1.0, 5, 20 })
        {
            var random = new Random(1);
            List<(int, int, int, double)> entries = [];
            for (int entry = 0; entry < 3 * Rows; entry++)
            {
                int pair = random.Next(Pairs);
                double value = (random.NextDouble() - 0.5) * Math.Pow(spread, pair / (Pairs - 1.0));
                entries.Add((entry / 3, 2 * pair, 0, value));
                entries.Add((entry / 3, (2 * pair) + 1, 0, 3 * value));
            }

            var a = new SparseTensor3(Rows, 2 * Pairs, 1, entries);
            Tensor3 x = InRowSpace(1);
            var options = new SolveOptions { Tolerance = tolerance, Start = distance == 0 ? null : distance * InRowSpace(2) };

            SolveResult result = new Cgls().Solve(a, a * x, options);

            Assert.True(!result.Converged || result.Solution.RelativeError(x) <= tolerance, $"{result}");
            Assert.InRange(result.Solution.RelativeError(x), 0, 1e3 * tolerance);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Its_steps_are_those_of_plain_CGLS(bool scaled)
    {
        double[]? scaling = scaled ? [.. Enumerable.Range(5, 12).Select(j => 10.0 / j)] : null;
        var system = new RandomSystem(40, 12, 3) { Condition = 5 };
        SparseOperator a = Sparse(system.A);
        Spectrum plainX = a.Import(system.X);
        Spectrum x = a.Import(system.X);
        var plain = new ConjugateGradients(a, plainX, a.Import(system.B - (system.A * system.X)), scaling, arena);
        var recurring = new ConjugateGradients(a, x, a.StartRecurrence(x, a.Import(system.B))!, scaling);
        for (int step = 0; step < 8; step++)
        {
            plain.Step();
            recurring.Step();
            Expect.Close(a.Export(plainX), a.Export(x));
            Expect.Close(plain.GradientReduction, recurring.GradientReduction, 1e-9);
            Expect.Close(plain.ReciprocalRitzSum, recurring.ReciprocalRitzSum, 1e-9);
        }
    }

    // The recurrence alone would lose the square of the condition number, and drift along the null space.
    [Theory]
    [InlineData(2, 8, 1e-14)]
    [InlineData(2, 5, 1e-14)]
    [InlineData(1e3, 5, 1e-11)]
    [InlineData(1e6, 8, 1e-9)]
    [InlineData(1e6, 5, 1e-9)]
    public void It_hands_over_before_it_costs_any_accuracy(double condition, int rank, double tolerance)
    {
        var system = new RandomSystem(30, 8, 2) { Condition = condition, Rank = rank, RightHandSide = RightHandSide.Consistent };
        SparseOperator a = Sparse(system.A);
        Spectrum x = a.Import(0 * system.Solution);
        var gradients = new ConjugateGradients(a, x, a.StartRecurrence(x, a.Import(system.B))!);
        for (int step = 0; step < 1000; step++)
        {
            gradients.Step();
        }

        Assert.True(gradients.IsFinished);
        Expect.Close(system.Solution, a.Export(x), tolerance);
    }

    [Fact]
    public void It_is_finished_at_once_if_B_is_zero()
    {
        SparseOperator a = Sparse(Tensor3.Random(5, 2, 2, 1));
        Spectrum x = a.Import(new Tensor3(2, 1, 2));
        Assert.True(new ConjugateGradients(a, x, a.StartRecurrence(x, b: null)!).IsFinished);
    }

    [Theory]
    [InlineData(4, true)]
    [InlineData(3, false)]
    public void Only_a_tall_A_has_one(int rows, bool expected)
    {
        SparseOperator a = Sparse(Tensor3.Random(rows, 3, 2, 1));
        Assert.Equal(expected, a.StartRecurrence(a.RandomColumn(1), b: null) is not null);
    }

    private SparseOperator Sparse(Tensor3 a) => new(SparseTensor3.FromDense(a).Storage, arena);
}
