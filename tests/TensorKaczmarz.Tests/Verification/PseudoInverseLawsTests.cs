namespace TensorKaczmarz.Tests.Verification;

public sealed class PseudoInverseLawsTests
{
    private static readonly Dictionary<string, Func<Tensor3, Tensor3>> Breaking = new()
    {
        ["Penrose 1"] = a => 0 * a.Transpose(),
        ["Penrose 2"] = a => a.PseudoInverse() + (Outside(a.RowSpaceProjector()) * Any(a) * Outside(a.RangeProjector())),
        ["Penrose 3, a symmetric range projector"] = a =>
            a.PseudoInverse() + (a.RowSpaceProjector() * Any(a) * Outside(a.RangeProjector())),
        ["Penrose 4, a symmetric row-space projector"] = a =>
            a.PseudoInverse() + (Outside(a.RowSpaceProjector()) * Any(a) * a.RangeProjector()),
        ["idempotent range projector"] = a => 1.001 * a.PseudoInverse(),
        ["idempotent row-space projector"] = a => -a.PseudoInverse(),
        ["known pseudoinverse"] = a => (a.Transpose() * a).PseudoInverse() * a.Transpose(),
        ["transpose"] = a => (a.Rows < a.Columns ? 1.001 : 1) * a.PseudoInverse(),
        ["scaling"] = a => (a.FrobeniusNorm() < 1e-10 ? 0 : 1) * a.PseudoInverse(),
        ["permutation"] = a => a.PseudoInverse().SelectRows(new int[a.Columns]),
        ["inputs unchanged"] = a =>
        {
            Tensor3 inverse = a.PseudoInverse();
            a.AsSpan().Clear();
            return inverse;
        },
    };

    public static TheoryData<string> Laws => [.. PseudoInverseLaws.For(a => a).Select(law => law.Name)];

    [Fact]
    public void Ours_passes() =>
        Verdict.Passed(PseudoInverseLaws.Check(a => a.PseudoInverse(), new LawOptions { Extremes = true }));

    [Theory]
    [MemberData(nameof(Laws))]
    public void Each_law_can_be_broken(string law) => Verdict.Broke(law, PseudoInverseLaws.Check(Breaking[law]));

    [Fact]
    public void A_given_pair_is_judged_under_its_own_transform()
    {
        Tensor3 a = Tensor3.Random(4, 3, 5, 1);
        Tensor3 cosine = a.Under(TubeTransform.Cosine);
        Assert.Null(PseudoInverseLaws.FaultOn(cosine, cosine.PseudoInverse(), 1e-12));
        string? fault = PseudoInverseLaws.FaultOn(cosine, a.PseudoInverse().Under(TubeTransform.Cosine), 1e-12);
        Assert.Contains("A∗A†∗A − A", fault, StringComparison.Ordinal);
    }

    private static Tensor3 Outside(Tensor3 projector) => Tensor3.Identity(projector.Rows, projector.Depth) - projector;

    private static Tensor3 Any(Tensor3 a) => Tensor3.Random(a.Columns, a.Rows, a.Depth, 1) / a.FrobeniusNorm();
}
