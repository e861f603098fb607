using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Tests.Algebra;

public sealed class TruncatedSvdTests
{
    private static readonly Dictionary<string, Func<int, double>> Spectra = new()
    {
        ["flat"] = _ => 1,
        ["falling"] = j => 1.0 / (j + 1),
        ["steep"] = j => Math.Pow(1e-4, j),
        ["deficient"] = j => j < 2 ? 1 : 0,
        ["zero"] = _ => 0,
    };

    public static TheoryData<string> Kinds => [.. Spectra.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void It_agrees_with_the_whole_decomposition(string kind)
    {
        Agrees(Drawn(kind, 90, 70, 3), rank: 4, scale: 1);
        Agrees(Drawn(kind, 60, 130, 4), rank: 1, scale: 1e-170);
        Agrees(Drawn(kind, 200, 64, 2).Under(TubeTransform.Cosine), rank: 9, scale: 1e170);
    }

    [Fact]
    public void Equal_singular_values_give_one_of_the_nearest_tensors()
    {
        Tensor3 identity = Tensor3.Identity(80, 3);
        TensorSvd leading = identity.TruncatedSvd(5);
        Expect.Close(Math.Sqrt(75), (identity - leading.Reconstruct()).FrobeniusNorm());
        Expect.Close(Tensor3.Identity(5, 3), leading.V.Transpose() * leading.V);
    }

    [Theory]
    [InlineData("falling", 5, true)]
    [InlineData("steep", 5, true)]
    [InlineData("deficient", 5, true)]
    [InlineData("flat", 2, false)]
    [InlineData("flat", 40, false)]
    [InlineData("falling", 100, false)]
    public void The_iteration_gives_way_where_a_whole_SVD_is_quicker(string kind, int rank, bool serves)
    {
        const int Size = 200;
        using var arena = new Arena();
        MatrixView a = arena.Matrix(Size, Size, complex: false);
        new MatrixView(Drawn(kind, Size, Size, 1).Values, 0, Size, Size, 1, Size).CopyTo(a);
        MatrixView u = arena.Matrix(Size, rank, complex: false);
        MatrixView v = arena.Matrix(Size, rank, complex: false);
        Assert.Equal(serves, KrylovSvd.TryFactor(a, u, new double[rank], v));
    }

    private static Tensor3 Drawn(string kind, int rows, int columns, int depth)
    {
        Tensor3 noise = Tensor3.Random(rows, columns, depth, seed: 1);
        Tensor3 weighted = Tensor3.Create(rows, columns, depth, (i, j, k) => Spectra[kind](j) * noise[i, j, k]);
        return weighted * Tensor3.Random(columns, columns, depth, seed: 2).Qr().Q;
    }

    private static void Agrees(Tensor3 a, int rank, double scale)
    {
        TensorSvd all = a.Svd();
        TensorSvd leading = (scale * a).TruncatedSvd(rank);
        Tensor3 expected = all.U[.., ..rank, ..] * all.S[..rank, ..rank, ..] * all.V[.., ..rank, ..].Transpose();
        Tensor3 identity = Tensor3.Identity(rank, a.Depth, a.Transform);
        Expect.Close(expected, 1 / scale * leading.Reconstruct(), 1e-11);
        Expect.Close(all.S[..rank, ..rank, ..], 1 / scale * leading.S, 1e-13);
        Expect.Close(identity, leading.U.Transpose() * leading.U, 1e-13);
        Expect.Close(identity, leading.V.Transpose() * leading.V, 1e-13);

        using Workers.LimitScope alone = Workers.Limit(1);
        Expect.SameBits(leading.U, (scale * a).TruncatedSvd(rank).U);
    }
}
