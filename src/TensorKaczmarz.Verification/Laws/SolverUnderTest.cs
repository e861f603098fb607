namespace TensorKaczmarz.Verification;

/// <summary>The assertions of <see cref="SolverLaws"/>. Answers are compared at a scale of 1.</summary>
internal sealed class SolverUnderTest
{
    private readonly Func<Tensor3, Tensor3, Tensor3> solve;
    private readonly LawOptions options;
    private readonly LastAnswer<Tensor3> answer;

    public SolverUnderTest(Func<Tensor3, Tensor3, Tensor3> solve, LawOptions options)
    {
        this.solve = solve;
        this.options = options;
        answer = new LastAnswer<Tensor3>(system => Unscale(Solve(system.A, system.B), system));
    }

    public void GivesKnownSolution(RandomSystem system) =>
        RequireSame(answer.For(system), system.Unscaled.Solution, system, "X − X*");

    // Aᵀ∗(B − A∗X) = 0, against ‖A‖₂·‖B‖
    public void MeetsNormalEquations(RandomSystem system)
    {
        Construction known = system.Unscaled;
        Tensor3 residual = known.B - (known.A * answer.For(system));
        Require.Small(known.A.MultiplyTransposed(residual), known.B.FrobeniusNorm(), options.Tolerance(system), "Aᵀ∗(B − A∗X)");
    }

    // X = A†∗A∗X
    public void HasMinimumNorm(RandomSystem system)
    {
        Construction known = system.Unscaled;
        Tensor3 x = answer.For(system);
        RequireSame(x, known.PseudoInverse * known.A * x, system, "the part of X in the null space of A");
    }

    // solve(α·A, β·B) = β/α · solve(A, B). A scaled system is compared with one of ordinary size.
    public void FollowsScaling(RandomSystem system)
    {
        const double Alpha = -3;
        const double Beta = 0.7;
        Tensor3 x = answer.For(system);
        Tensor3 scaled = Solve(Alpha * system.Unscaled.A, Beta * system.Unscaled.B);
        RequireSame(Alpha / Beta * scaled, x, system, "α/β·solve(α·A, β·B) − X");
    }

    // solve(P∗A∗Q, P∗B∗R) = Qᵀ∗solve(A, B)∗R
    public void FollowsPermutation(RandomSystem system)
    {
        var random = new Random(system.Seed);
        int[] rows = Permutation.Of(system.Rows, random);
        int[] columns = Permutation.Of(system.Columns, random);
        int[] sides = Permutation.Of(system.RightHandSides, random);
        Tensor3 x = answer.For(system);
        Tensor3 permuted = Solve(system.A.Permuted(rows, columns), system.B.Permuted(rows, sides));
        RequireSame(Unscale(permuted, system), x.Permuted(columns, sides), system, "the change in X when slices are permuted");
    }

    public void LeavesInputs(RandomSystem system)
    {
        Tensor3 a = system.A;
        Tensor3 b = system.B;
        Solve(a, b);
        Require.Unchanged(a, system.A, "A");
        Require.Unchanged(b, system.B, "B");
    }

    // Another system of the same shape is solved in between, in the very tensors that are then refilled with this one.
    public void HasNoMemory(RandomSystem system)
    {
        Tensor3 x = answer.For(system);
        RandomSystem other = system with { Seed = system.Seed ^ 1, RightHandSide = RightHandSide.Inconsistent };
        Tensor3 a = other.A;
        Tensor3 b = other.B;
        Tensor3 earlier = Solve(a, b);
        Tensor3 earlierCopy = earlier.Clone();

        system.A.AsSpan().CopyTo(a.AsSpan());
        system.B.AsSpan().CopyTo(b.AsSpan());
        Tensor3 again = Solve(a, b);
        RequireSame(Unscale(again, system), x, system, "the change in X after another system was solved");
        Require.Unchanged(earlier, earlierCopy, "The answer of an earlier call");
    }

    private static Tensor3 Unscale(Tensor3 x, RandomSystem system) => system.ScaleOfA / system.ScaleOfB * x;

    private Tensor3 Solve(Tensor3 a, Tensor3 b) => Require.WellFormed(solve(a, b), a.Columns, b.Columns, a.Depth);

    private void RequireSame(Tensor3 left, Tensor3 right, RandomSystem system, string what) =>
        Require.Small(left - right, system.Unscaled.Solution.FrobeniusNorm(), options.Tolerance(system), what);
}
