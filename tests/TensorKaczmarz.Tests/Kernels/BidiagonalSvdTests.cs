using System.Numerics;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Tests.Kernels;

public sealed class BidiagonalSvdTests : IDisposable
{
    private const double Tolerance = 2e-14;

    private static readonly (int Rows, int Columns)[] Shapes = [(16, 16), (17, 16), (33, 47), (61, 30), (19, 130), (150, 131)];

    // Singular value j of n. Ties, clusters and zeros are what divide and conquer must deflate.
    private static readonly Dictionary<string, Func<int, int, double>> Spectra = new()
    {
        ["even"] = (j, n) => 1 - ((double)j / n),
        ["equal"] = (_, _) => 1,
        ["steps"] = (j, _) => 1.0 / (1 + (j / 5)),
        ["a few ulps apart"] = (j, _) => 1 - (j * 7e-16),
        ["tight pairs"] = (j, _) => (1.0 / (1 + (j / 2))) - (j % 2 * 1e-13),
        ["falling past round-off"] = (j, n) => Math.Pow(1e-25, (double)j / n),
        ["rank one"] = (j, _) => j == 0 ? 1 : 0,
        ["one short"] = (j, n) => j < n - 1 ? 1 : 0,
        ["two scales"] = (j, n) => (j < n / 2 ? 1 : 1e-12) * (1 - (0.5 * j / n)),
    };

    private static readonly Dictionary<string, Func<int, int, double>> Patterns = new()
    {
        ["ones"] = (_, _) => 1,
        ["identity"] = (i, j) => i == j ? 1 : 0,
        ["shift"] = (i, j) => i + 1 == j ? 1 : 0,
        ["one entry"] = (i, j) => i == 7 && j == 3 ? -2 : 0,
        ["differences"] = (i, j) => (i == j ? 1 : 0) - (i + 1 == j ? 1 : 0),
        ["glued Wilkinson"] = (i, j) =>
            (i == j ? Math.Abs((i % 11) - 5) : 0) + (i + 1 == j ? Math.Pow(1e-9, j % 11 == 0 ? 1 : 0) : 0),
        ["graded bidiagonal"] = (i, j) => j - i is 0 or 1 ? Math.Pow(0.1, i) : 0,
        ["blur"] = (i, j) => Math.Exp(-(i - j) * (i - j) / 50.0),
        ["Hilbert"] = (i, j) => 1.0 / (i + j + 1),
        ["chessboard"] = (i, j) => ((i / 3) + (j / 2)) % 2,
    };

    private readonly Arena arena = new();

    public static TheoryData<string> SpectrumNames => [.. Spectra.Keys];

    public static TheoryData<string> PatternNames => [.. Patterns.Keys];

    [Theory]
    [MemberData(nameof(SpectrumNames))]
    public void Planted_singular_values_are_found(string name)
    {
        foreach (((int rows, int columns), bool complex) in Cases())
        {
            int size = Math.Min(rows, columns);
            double[] planted = [.. Enumerable.Range(0, size).Select(j => Spectra[name](j, size))];
            MatrixView left = Orthonormal(rows, size, complex, seed: 1);
            MatrixView right = Orthonormal(columns, size, complex, seed: 2);
            left.Transposed.ScaleRows(planted);

            double[] found = FactorAndCheck(Product(left, right.Adjoint));

            Assert.All(planted.Zip(found), pair => Assert.Equal(pair.First, pair.Second, Tolerance));
        }
    }

    [Theory]
    [MemberData(nameof(PatternNames))]
    public void A_matrix_of_exact_structure_has_the_values_that_Math_NET_finds(string name)
    {
        foreach (((int rows, int columns), bool complex) in Cases())
        {
            var pattern = MathNet.Numerics.LinearAlgebra.CreateMatrix.Dense(rows, columns, Patterns[name]);
            MatrixView a = arena.Matrix(rows, columns, complex);
            foreach ((int i, int j, double entry) in pattern.EnumerateIndexed())
            {
                a[i, j] = entry * (complex ? Complex.FromPolarCoordinates(1, i - (2 * j)) : 1);
            }

            double[] found = FactorAndCheck(a);

            double[] expected = [.. pattern.Svd(computeVectors: false).S];
            Assert.All(expected.Zip(found), pair => Assert.Equal(pair.First, pair.Second, Tolerance * expected[0]));
        }
    }

    [Fact]
    public void The_left_basis_is_that_of_the_full_set_of_left_vectors()
    {
        foreach (((int rows, int columns), bool complex) in Cases())
        {
            var svd = new BidiagonalSvd(Random(rows, columns, complex, seed: 1), arena);
            MatrixView y = Random(rows, 3, complex, seed: 2);
            MatrixView u = arena.Matrix(rows, rows, complex);
            svd.LeftVectors(u);

            AssertOrthonormal(u);
            AssertClose(Product(u.Adjoint, y), svd.ToLeftBasis(y, arena));
        }
    }

    [Theory]
    [InlineData(16, 16, 1)]
    [InlineData(17, 16, 9)]
    [InlineData(16, 20, 15)]
    [InlineData(90, 70, 35)]
    public void Round_off_is_not_counted_as_rank(int rows, int columns, int rank)
    {
        for (int seed = 0; seed < 30; seed++)
        {
            Tensor3 a = Tensor3.Random(rows, rank, 1, seed) * Tensor3.Random(rank, columns, 1, seed + 100);
            Assert.Equal(rank, a.TubalRank());
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Columns_in_very_different_units_keep_their_small_singular_values(bool wide)
    {
        // An orthonormal matrix times a diagonal one has that diagonal for its singular values.
        MatrixView a = Orthonormal(40, 24, complex: true, seed: 1);
        double[] units = [.. Enumerable.Range(0, 24).Select(j => Math.Pow(10, -(j * 7 % 24) / 2.0))];
        a.Transposed.ScaleRows(units);

        double[] found = MatrixSvd.Values(wide ? a.Adjoint : a, cutoff: 0);

        Assert.All(units.Order().Zip(found.Order()), pair => Assert.Equal(1, pair.Second / pair.First, 1e-13));
        Assert.True(BidiagonalSvd.Suits(Orthonormal(40, 24, complex: true, seed: 1)));
    }

    [Theory]
    [InlineData(1e-18)]
    [InlineData(1e-9)]
    [InlineData(1e-2)]
    public void The_ridge_path_of_columns_in_very_different_units_predicts_the_residual(double ridge)
    {
        Tensor3 noise = Tensor3.Random(50, 24, 3, seed: 1);
        Tensor3 a = Tensor3.Create(50, 24, 3, (i, j, k) => noise[i, j, k] * Math.Pow(10, -(j * 7 % 24) / 2.3));
        Tensor3 b = Tensor3.Random(50, 2, 3, seed: 2);

        double predicted = new TensorKaczmarz.Solvers.RidgePath(a, b, a.Values.Max(Math.Abs)).SquaredResidual(ridge);

        Tensor3 x = a.Solve(b, new SolveOptions { Ridge = ridge }).Solution;
        Assert.Equal(1, Math.Sqrt(predicted) / ((a * x) - b).FrobeniusNorm(), 1e-6);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(20)]
    public void A_slice_far_smaller_than_the_other_still_has_orthonormal_vectors(int size)
    {
        Tensor3 noise = Tensor3.Random(size, size, 1, seed: 1);
        for (double small = 1e-60; small > 0; small *= 1e-10)
        {
            // The large entry is constant along its tube, so the second Fourier slice holds the small ones alone.
            Tensor3 a = Tensor3.Create(size, size, 2, (i, j, k) => i + j == 0 ? 1 : k * small * noise[i, j, 0]);
            TensorSvd svd = a.Svd();
            Expect.Close(Tensor3.Identity(size, 2), svd.U.Transpose() * svd.U);
            Expect.Close(Tensor3.Identity(size, 2), svd.V.Transpose() * svd.V);
            Expect.Close(a, svd.Reconstruct());
        }
    }

    public void Dispose() => arena.Dispose();

    private static IEnumerable<((int Rows, int Columns) Shape, bool Complex)> Cases() =>
        Shapes.SelectMany(shape => new[] { (shape, false), (shape, true) });

    private double[] FactorAndCheck(MatrixView a)
    {
        int size = Math.Min(a.Rows, a.Columns);
        var svd = new BidiagonalSvd(a, arena);
        MatrixView u = arena.Matrix(a.Rows, size, a.IsComplex);
        MatrixView v = arena.Matrix(a.Columns, size, a.IsComplex);
        svd.LeftVectors(u);
        svd.RightVectors(v);

        AssertOrthonormal(u);
        AssertOrthonormal(v);
        u.Transposed.ScaleRows(svd.Values);
        AssertClose(a, Product(u, v.Adjoint));
        Assert.Equal(svd.Values.OrderDescending(), svd.Values);
        return [.. svd.Values];
    }

    private void AssertOrthonormal(MatrixView q) =>
        AssertClose(arena.Identity(q.Columns, q.Columns, q.IsComplex), Product(q.Adjoint, q));

    private static void AssertClose(MatrixView expected, MatrixView actual) =>
        Assert.InRange(Math.Sqrt(expected.SquaredDistance(actual) / expected.SquaredNorm()), 0, Tolerance);

    private MatrixView Product(MatrixView left, MatrixView right)
    {
        MatrixView product = arena.Matrix(left.Rows, right.Columns, left.IsComplex);
        Gemm.Multiply(left, right, product);
        return product;
    }

    private MatrixView Random(int rows, int columns, bool complex, int seed)
    {
        MatrixView matrix = arena.Matrix(rows, columns, complex);
        RandomMatrix.Fill(matrix, seed);
        return matrix;
    }

    private MatrixView Orthonormal(int rows, int columns, bool complex, int seed)
    {
        MatrixView matrix = Random(rows, columns, complex, seed);
        HouseholderQr.Orthonormalize(matrix);
        return matrix;
    }
}
