using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>A matrix for each frequency of a real transform, in the planes of a <see cref="FourierPlan"/>.</summary>
internal sealed record Slices(double[] Values, int Rows, int Columns, int Length)
{
    public Slices(int rows, int columns, int length)
        : this(new double[rows * columns * length], rows, columns, length) { }

    public int Bins => (Length / 2) + 1;

    /// <summary>A row for each entry, and a column for each plane or time step.</summary>
    public MatrixView Tubes => new(Values, 0, Rows * Columns, Length, 1, Rows * Columns);

    /// <summary>The matrix at a frequency. The first and the last are real.</summary>
    public MatrixView this[int bin]
    {
        get
        {
            bool complex = bin != 0 && 2 * bin != Length;
            return Plane(Math.Max(0, (2 * bin) - 1)) with { ImaginaryOffset = complex ? Rows * Columns : 0 };
        }
    }

    /// <summary>The matrix at a time step, before the transform.</summary>
    public MatrixView Plane(int step) => new(Values, step * Rows * Columns, Rows, Columns, 1, Rows);
}
