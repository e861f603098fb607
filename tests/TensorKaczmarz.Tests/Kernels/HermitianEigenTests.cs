using System.Numerics;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Tests.Kernels;

public sealed class HermitianEigenTests
{
    [Theory]
    [InlineData(1, 1, 1.0)]
    [InlineData(2, 2, 1.0)]
    [InlineData(5, 0, 1.0)]
    [InlineData(9, 9, 1e250)]
    [InlineData(17, 3, 1e-250)]
    [InlineData(70, 70, -1.0)]
    [InlineData(120, 1, 1.0)]
    public void The_vectors_are_orthonormal_and_give_the_matrix_back(int size, int rank, double scale)
    {
        foreach (bool complex in (bool[])[false, true])
        {
            using var arena = new Arena();
            MatrixView matrix = Indefinite(size, rank, complex, arena);
            MatrixView lower = arena.Copy(matrix);
            lower.Scale(scale);
            for (int j = 1; j < size; j++)
            {
                lower[j - 1, j] = double.NaN;
            }

            var values = new double[size];
            MatrixView vectors = HermitianEigen.Decompose(lower, values, arena);
            Assert.Equal(values.OrderDescending(), values);

            MatrixView defect = arena.Identity(size, size, complex);
            Gemm.Add(vectors.Adjoint, vectors, defect, -1);
            Expect.AtMost(Math.Sqrt(defect.SquaredNorm()), 1e-14 * size, "‖VᴴV − I‖");

            double norm = Math.Sqrt(matrix.SquaredNorm());
            for (int j = 0; j < size; j++)
            {
                Gemm.Add(vectors.Column(j), vectors.Column(j).Adjoint, matrix, -values[j] / scale);
            }

            Expect.AtMost(Math.Sqrt(matrix.SquaredNorm()), 1e-13 * norm, "‖M − VΛVᴴ‖");
        }
    }

    [Fact]
    public void A_matrix_with_a_NaN_is_refused()
    {
        using var arena = new Arena();
        MatrixView matrix = arena.Identity(3, 3, complex: false);
        matrix[2, 1] = double.NaN;
        Expect.Refused<ArithmeticException>(() => HermitianEigen.Decompose(matrix, new double[3], arena), "NaN");
    }

    private static MatrixView Indefinite(int size, int rank, bool complex, Arena arena)
    {
        var random = new Random(size);
        MatrixView sum = arena.Zeros(size, size, complex);
        MatrixView term = arena.Matrix(size, 1, complex);
        for (int j = 0; j < rank; j++)
        {
            for (int i = 0; i < size; i++)
            {
                term[i, 0] = new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5);
            }

            Gemm.Add(term, term.Adjoint, sum, Math.Pow(-0.7, j));
        }

        return sum;
    }
}
