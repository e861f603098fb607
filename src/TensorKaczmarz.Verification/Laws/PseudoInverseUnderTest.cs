namespace TensorKaczmarz.Verification;

/// <summary>The assertions of <see cref="PseudoInverseLaws"/>. Answers are compared at a scale of 1.</summary>
internal sealed class PseudoInverseUnderTest
{
    private readonly Func<Tensor3, Tensor3> invert;
    private readonly LawOptions options;
    private readonly LastAnswer<Tensor3> answer;

    public PseudoInverseUnderTest(Func<Tensor3, Tensor3> invert, LawOptions options)
    {
        this.invert = invert;
        this.options = options;
        answer = new LastAnswer<Tensor3>(system => system.ScaleOfA * Invert(system.A));
    }

    public void GivesKnownInverse(RandomSystem system) =>
        Require.Close(answer.For(system), system.Unscaled.PseudoInverse, options.Tolerance(system), "the error of A†");

    public void Meets(Action<Tensor3, Tensor3, double> condition, RandomSystem system) =>
        condition(system.Unscaled.A, answer.For(system), options.Tolerance(system));

    // (Aᵀ)† = (A†)ᵀ
    public void FollowsTranspose(RandomSystem system)
    {
        Tensor3 inverse = answer.For(system);
        Tensor3 ofTranspose = system.ScaleOfA * Invert(system.A.Transpose());
        Require.Close(ofTranspose, inverse.Transpose(), options.Tolerance(system), "(Aᵀ)† − (A†)ᵀ");
    }

    // (α·A)† = A†/α
    public void FollowsScaling(RandomSystem system)
    {
        const double Alpha = -3;
        Tensor3 inverse = answer.For(system);
        Require.Close(Alpha * Invert(Alpha * system.Unscaled.A), inverse, options.Tolerance(system), "α·(α·A)† − A†");
    }

    // (P∗A∗Q)† = Qᵀ∗A†∗Pᵀ
    public void FollowsPermutation(RandomSystem system)
    {
        var random = new Random(system.Seed);
        int[] rows = Permutation.Of(system.Rows, random);
        int[] columns = Permutation.Of(system.Columns, random);
        Tensor3 expected = answer.For(system).Permuted(columns, rows);
        Tensor3 permuted = system.ScaleOfA * Invert(system.A.Permuted(rows, columns));
        Require.Close(permuted, expected, options.Tolerance(system), "the change in A† when slices are permuted");
    }

    public void LeavesInput(RandomSystem system)
    {
        Tensor3 a = system.A;
        Invert(a);
        Require.Unchanged(a, system.A, "A");
    }

    private Tensor3 Invert(Tensor3 a) => Require.WellFormed(invert(a), a.Columns, a.Rows, a.Depth);
}
