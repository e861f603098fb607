using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>Column-major matrices on arrays of their own, for what outlives any arena.</summary>
internal static class PlainMatrix
{
    public static MatrixView Zeros(int rows, int columns)
    {
        MemoryGuard.Require((double)rows * columns, "A filter of so many inputs and rows", "Give it fewer past or future rows.");
        return Over(new double[rows * columns], rows, columns);
    }

    public static MatrixView Over(double[] values, int rows, int columns) => new(values, 0, rows, columns, 1, rows);

    public static MatrixView CopyOf(in MatrixView source)
    {
        MatrixView copy = Zeros(source.Rows, source.Columns);
        source.CopyTo(copy);
        return copy;
    }

    /// <summary>One column of a column-major matrix.</summary>
    public static Span<double> Values(this in MatrixView matrix, int column) =>
        matrix.Data.AsSpan(matrix.IndexOf(0, column), matrix.Rows);
}
