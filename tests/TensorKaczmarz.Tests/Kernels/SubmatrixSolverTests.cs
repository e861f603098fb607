using MathNet.Numerics.LinearAlgebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Tests.Kernels;

public sealed class SubmatrixSolverTests
{
    [Theory]
    [InlineData(1, 3)]
    [InlineData(6, 1)]
    [InlineData(23, 19)]
    public void Each_subset_is_solved_as_by_Math_NET(int size, int systems)
    {
        var random = new Random(size);
        Matrix<double> factor = Matrix<double>.Build.Random(size, 2 * size, seed: 1);
        Matrix<double> matrix = factor * factor.Transpose();
        Matrix<double> right = Matrix<double>.Build.Random(size, systems, seed: 2);

        // They run from empty to whole.
        short[] Subset(double share) =>
            [.. Enumerable.Range(0, size).Where(_ => random.NextDouble() < share).Select(i => (short)i)];
        short[][] subsets = [.. Enumerable.Range(0, systems).Select(s => Subset(1 - (s / Math.Max(1.0, systems - 1))))];

        using var arena = new Arena();
        MatrixView solved = SubmatrixSolver.Solve(View(matrix), View(right), s => subsets[s], arena);
        for (int s = 0; s < systems; s++)
        {
            short[] rows = subsets[s];
            var expected = Matrix<double>.Build.Dense(size, 1);
            if (rows.Length > 0)
            {
                Matrix<double> part = Matrix<double>.Build.Dense(rows.Length, rows.Length, (i, j) => matrix[rows[i], rows[j]]);
                Vector<double> x = part.Solve(Vector<double>.Build.Dense(rows.Length, i => right[rows[i], s]));
                Array.ForEach([.. rows.Index()], row => expected[row.Item, 0] = x[row.Index]);
            }

            Expect.Close(expected, Matrix<double>.Build.Dense(size, 1, (i, _) => solved.Real(i, s)));
        }
    }

    private static MatrixView View(Matrix<double> matrix) =>
        new(matrix.ToColumnMajorArray(), 0, matrix.RowCount, matrix.ColumnCount, 1, matrix.RowCount);
}
