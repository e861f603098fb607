using MathNet.Numerics.LinearAlgebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Tests.Kernels;

public sealed unsafe class SmallFloatMatrixTests
{
    private readonly List<float[]> pinned = [];

    [Theory]
    [InlineData(8, 8)]
    [InlineData(16, 40)]
    [InlineData(40, 56)]
    [InlineData(48, 128)]
    public void Products_and_transposes_match_MathNet(int rows, int columns)
    {
        Matrix<double> a = Matrix<double>.Build.Random(rows, columns, 1);
        SmallFloatMatrix turned = Of(Matrix<double>.Build.Dense(columns, rows));
        turned.SetTranspose(Of(a));
        SmallFloatMatrix gram = Of(Matrix<double>.Build.Dense(rows, rows));
        gram.SetSymmetricProduct(Of(a), turned);
        Expect.Close(a * a.Transpose(), Back(gram), 1e-6);

        SmallFloatMatrix rest = Of(a);
        rest.SubtractProduct(gram, Of(a));
        Expect.Close(a - (a * a.Transpose() * a), Back(rest), 1e-6);
    }

    [Theory]
    [InlineData(8, 1, 1e-6)]
    [InlineData(40, 1, 1e-5)]
    [InlineData(48, 1e3, 1e-2)]
    public void The_inverse_loses_no_more_than_the_condition_number(int size, double scale, double tolerance)
    {
        Matrix<double> a = Matrix<double>.Build.Random(size, 5, 2);
        Matrix<double> matrix = (scale * a * a.Transpose()) + Matrix<double>.Build.DenseIdentity(size);
        SmallFloatMatrix inverse = Of(matrix);
        inverse.Invert();
        Expect.Close(matrix.Inverse(), Back(inverse), tolerance);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(1)]
    public void The_polynomial_follows_the_optimal_shrinkage(double aspect)
    {
        var shrinker = new SingularValueShrinker(aspect);
        foreach (double eigenvalue in (double[])[0, 0.5, 0.7 * shrinker.Edge, 1.5 * shrinker.Edge, 20, 1e4])
        {
            double r = 1 / (1 + (eigenvalue / shrinker.Edge));
            double removed = shrinker.Coefficients.Select((coefficient, i) => coefficient * Math.Pow(r, i + 1)).Sum();
            Assert.Equal(shrinker.Removed(eigenvalue), removed, 0.1);
        }
    }

    private static Matrix<double> Back(SmallFloatMatrix matrix) =>
        Matrix<double>.Build.Dense(matrix.Rows, matrix.Columns, (i, j) => matrix[i][j]);

    private SmallFloatMatrix Of(Matrix<double> matrix)
    {
        float[] values = GC.AllocateArray<float>(matrix.RowCount * matrix.ColumnCount, pinned: true);
        Array.ConvertAll(matrix.ToRowMajorArray(), value => (float)value).CopyTo(values, 0);
        pinned.Add(values);
        fixed (float* start = values)
        {
            return new SmallFloatMatrix(start, matrix.RowCount, matrix.ColumnCount);
        }
    }
}
