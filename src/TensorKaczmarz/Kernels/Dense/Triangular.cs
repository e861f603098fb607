using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// Triangular solves from the right, so that vectors run down the columns of Y, across the right-hand sides.
/// Y is column-major, and the triangle has a real diagonal.
/// </summary>
internal static unsafe class Triangular
{
    /// <summary>Triangles up to this size are solved directly; larger ones are halved, which leaves the work to <see cref="Gemm"/>.</summary>
    public const int Leaf = GemmTile.MaxWidth;

    /// <summary>The first part of a split: about half, in whole leaves.</summary>
    public static int Split(int size) => (size + (2 * Leaf) - 1) / (2 * Leaf) * Leaf;

    /// <summary>Y ← Y·U⁻¹</summary>
    [MethodImpl(Simd.Hot)]
    public static void DivideByUpper(in MatrixView y, in MatrixView upper)
    {
        int size = upper.Columns;
        if (size <= Leaf)
        {
            switch (Simd.Bits)
            {
                case 512:
                    DivideByLeaf<Simd512<double>>(y, upper);
                    break;
                case 256:
                    DivideByLeaf<Simd256<double>>(y, upper);
                    break;
                default:
                    DivideByLeaf<Simd128<double>>(y, upper);
                    break;
            }

            return;
        }

        int head = Split(size),
            tail = size - head;
        DivideByUpper(y.ColumnRange(0, head), upper.Block(0, 0, head, head));
        Gemm.Add(y.ColumnRange(0, head), upper.Block(0, head, head, tail), y.ColumnRange(head, tail), -1);
        DivideByUpper(y.ColumnRange(head, tail), upper.Block(head, head, tail, tail));
    }

    /// <summary>Y ← Y·L⁻¹. Read backwards along both axes, a lower triangle is an upper one.</summary>
    public static void DivideByLower(in MatrixView y, in MatrixView lower) =>
        DivideByUpper(y.ColumnsReversed, lower.ColumnsReversed.Transposed.ColumnsReversed.Transposed);

    [MethodImpl(Simd.Hot)]
    public static void DivideByLeaf<TV>(in MatrixView y, in MatrixView upper)
        where TV : unmanaged, ISimd<TV, double>
    {
        int size = upper.Columns;
        nint yImaginary = y.ImaginaryOffset,
            yColumn = y.ColumnStride,
            uImaginary = upper.ImaginaryOffset,
            uRow = upper.RowStride;
        TV sign = TV.Broadcast(upper.ImaginarySign * y.ImaginarySign);
        TV* solved = stackalloc TV[2 * Leaf];
        double* reciprocals = stackalloc double[Leaf];
        fixed (
            double* yData = y.Data,
                uData = upper.Data
        )
        {
            for (int j = 0; j < size; j++)
            {
                reciprocals[j] = 1 / uData[upper.IndexOf(j, j)];
            }

            for (int row = 0; row < y.Rows; row += TV.Count)
            {
                double* entry = yData + y.Offset + row;
                for (int j = 0; j < size; j++, entry += yColumn)
                {
                    double* u = uData + upper.IndexOf(0, j);
                    TV re = TV.Load(entry),
                        im = TV.Load(entry + yImaginary),
                        reciprocal = TV.Broadcast(reciprocals[j]);
                    for (int p = 0; p < j; p++, u += uRow)
                    {
                        TV ur = TV.Broadcast(*u);
                        re = re.Minus(solved[2 * p], ur);
                        if (yImaginary != 0)
                        {
                            TV ui = TV.Broadcast(u[uImaginary]) * sign;
                            re = re.Plus(solved[(2 * p) + 1], ui);
                            im = im.Minus(solved[(2 * p) + 1], ur).Minus(solved[2 * p], ui);
                        }
                    }

                    (solved[2 * j] = re * reciprocal).Store(entry, y.Rows - row);
                    if (yImaginary != 0)
                    {
                        (solved[(2 * j) + 1] = im * reciprocal).Store(entry + yImaginary, y.Rows - row);
                    }
                }
            }
        }
    }
}
