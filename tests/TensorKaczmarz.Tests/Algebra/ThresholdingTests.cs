namespace TensorKaczmarz.Tests.Algebra;

public sealed class ThresholdingTests
{
    public static TheoryData<int, int, int, int> Shapes =>
        new()
        {
            { 1, 1, 1, 1 },
            { 9, 6, 4, 6 },
            { 5, 12, 5, 5 },
            { 20, 20, 3, 2 },
            { 7, 1, 34, 1 },
        };

    // X is the proximal point if and only if G = (A − X)/τ is a subgradient there: ‖G‖₂ ≤ 1 and ⟨G, X⟩ = ‖X‖_*.
    [Theory]
    [MemberData(nameof(Shapes))]
    public void It_is_the_proximal_map_of_the_nuclear_norm(int rows, int columns, int depth, int rank)
    {
        TubeTransform own = TubeTransform.Orthogonal(Tensor3.Random(depth, depth, 1, seed: 3).FrontalSlice(0).QR().Q);
        foreach (TubeTransform transform in (TubeTransform[])[TubeTransform.Fourier, TubeTransform.Cosine, own])
        {
            Tensor3 left = Tensor3.Random(rows, rank, depth, seed: 1).Under(transform);
            Tensor3 a = left * Tensor3.Random(rank, columns, depth, seed: 2).Under(transform);
            foreach (double share in (double[])[1e-4, 0.05, 0.4, 0.9])
            {
                double threshold = share * a.SpectralNorm();
                Tensor3 x = a.ThresholdSingularValues(threshold);
                Tensor3 subgradient = 1 / threshold * (a - x);
                Assert.Equal(transform, x.Transform);
                Expect.AtMost(subgradient.SpectralNorm(), 1 + 1e-10);
                Expect.Close(x.NuclearNorm(), subgradient.InnerProduct(x), 1e-10);
            }
        }
    }

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void The_scale_does_not_matter(double scale)
    {
        Tensor3 a = Tensor3.Random(8, 6, 4, seed: 1);
        Expect.Close(a.ThresholdSingularValues(5), 1 / scale * (scale * a).ThresholdSingularValues(5 * scale));
    }

    [Fact]
    public void No_threshold_changes_nothing_and_a_large_one_leaves_nothing()
    {
        Tensor3 a = Tensor3.Random(8, 6, 4, seed: 1);
        Expect.Close(a, a.ThresholdSingularValues(0), 1e-14);
        Assert.Equal(0, a.ThresholdSingularValues(1.001 * a.SpectralNorm()).FrobeniusNorm());
        Assert.Equal(0, a.ThresholdSingularValues(double.PositiveInfinity).FrobeniusNorm());
    }

    [Fact]
    public void Bad_input_is_refused()
    {
        Tensor3 a = Tensor3.Random(3, 2, 2, seed: 1);
        Expect.Refused<ArgumentOutOfRangeException>(() => a.ThresholdSingularValues(-1), "threshold");
        Expect.Refused<ArgumentOutOfRangeException>(() => a.ThresholdSingularValues(double.NaN), "threshold");
        a[1, 0, 1] = double.NaN;
        Expect.Refused<ArgumentException>(() => a.ThresholdSingularValues(1), "A[1, 0, 1]");
    }
}
