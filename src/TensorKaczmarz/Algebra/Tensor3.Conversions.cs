using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz;

public sealed partial class Tensor3
{
    /// <summary>Copies an array indexed [row, column, depth].</summary>
    public static Tensor3 FromArray(double[,,] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return FromArray(Flat(values), values.GetLength(0), values.GetLength(1), values.GetLength(2));
    }

    /// <summary>Copies a matrix into a tensor of depth 1.</summary>
    public static Tensor3 FromArray(double[,] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return FromArray(Flat(values), values.GetLength(0), values.GetLength(1), 1);
    }

    /// <summary>Copies entries listed with the last index running fastest.</summary>
    public static Tensor3 FromArray(ReadOnlySpan<double> values, int rows, int columns, int depth)
    {
        if (values.Length != (double)rows * columns * depth)
        {
            throw new ArgumentException(
                $"{values.Length} values do not fill a {ShapeText(rows, columns, depth)} tensor.",
                nameof(values)
            );
        }

        Tensor3 tensor = Uninitialized(rows, columns, depth, TubeTransform.Fourier);
        values.CopyTo(tensor.Values);
        return tensor;
    }

    /// <summary>Stacks matrices of one size as the frontal slices. A single matrix gives a tensor of depth 1.</summary>
    public static Tensor3 FromFrontalSlices(params Matrix<double>[] slices)
    {
        ArgumentNullException.ThrowIfNull(slices);
        ArgumentOutOfRangeException.ThrowIfZero(slices.Length, nameof(slices));
        int rows = slices[0].RowCount;
        int columns = slices[0].ColumnCount;
        int odd = Array.FindIndex(slices, slice => slice.RowCount != rows || slice.ColumnCount != columns);
        if (odd >= 0)
        {
            throw new ArgumentException(
                $"Frontal slice {odd} is {slices[odd].RowCount}×{slices[odd].ColumnCount}, but the first is {rows}×{columns}.",
                nameof(slices)
            );
        }

        return Create(rows, columns, slices.Length, (i, j, k) => slices[k][i, j]);
    }

    /// <summary>
    /// The inverse of <see cref="Unfold"/>: cuts a matrix into <paramref name="depth"/> frontal slices, top to bottom.
    /// </summary>
    public static Tensor3 Fold(Matrix<double> unfolded, int depth)
    {
        ArgumentNullException.ThrowIfNull(unfolded);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(depth);
        if (unfolded.RowCount % depth != 0)
        {
            throw new ArgumentException($"{unfolded.RowCount} rows do not divide into {depth} frontal slices.", nameof(depth));
        }

        int rows = unfolded.RowCount / depth;
        return Create(rows, unfolded.ColumnCount, depth, (i, j, k) => unfolded[(k * rows) + i, j]);
    }

    /// <summary>A copy, indexed [row, column, depth].</summary>
    public double[,,] ToArray()
    {
        var array = new double[Rows, Columns, Depth];
        Values.CopyTo(Flat(array));
        return array;
    }

    /// <summary>unfold(A): the frontal slices, one above the other.</summary>
    public Matrix<double> Unfold() =>
        Matrix<double>.Build.Dense(Rows * Depth, Columns, (row, j) => this[row % Rows, j, row / Rows]);

    /// <summary>
    /// bcirc(A), with frontal slice (p − q) mod Depth as block (p, q). For checking: nothing here computes with it.
    /// </summary>
    public Matrix<double> BlockCirculant()
    {
        MemoryGuard.Require(
            (double)Values.Length * Depth,
            $"bcirc of a {Shape} tensor",
            "Products, norms and solves do not need it."
        );
        return Matrix<double>.Build.Dense(Rows * Depth, Columns * Depth, (row, column) =>
        {
            int p = row / Rows;
            int q = column / Columns;
            return this[row % Rows, column % Columns, (p - q + Depth) % Depth];
        });
    }

    /// <summary>The entries of an array of doubles of any rank, with the last index running fastest.</summary>
    internal static Span<double> Flat(Array array)
    {
        ref byte firstByte = ref MemoryMarshal.GetArrayDataReference(array);
        return MemoryMarshal.CreateSpan(ref Unsafe.As<byte, double>(ref firstByte), array.Length);
    }
}
