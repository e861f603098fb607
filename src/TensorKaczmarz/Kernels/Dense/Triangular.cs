using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// Triangular solves from the right, so that vectors run down the columns of Y, across the right-hand sides.
/// Y is column-major, and the triangle has a real diagonal.
/// </summary>
internal static unsafe class Triangular
{
    /// <summary>
    /// Triangles up to this size are solved directly; larger ones are halved, which leaves the work to <see cref="Gemm"/>.
    /// </summary>
    public const int Leaf = GemmTile.MaxWidth;

    /// <summary>The first part of a split: about half, in whole leaves.</summary>
    public static int Split(int size) => Ceiling.Divide(size, 2 * Leaf) * Leaf;

    /// <summary>Y ← Y·U⁻¹</summary>
    [MethodImpl(Simd.Hot)]
    public static void DivideByUpper(in MatrixView y, in MatrixView upper)
    {
        int size = upper.Columns;
        if (size <= Leaf)
        {
            DivideByLeaf(y, upper);
            return;
        }

        int head = Split(size);
        int tail = size - head;
        MatrixView yHead = y.ColumnRange(0, head);
        MatrixView yTail = y.ColumnRange(head, tail);

        // Y₁ ← Y₁·U₁₁⁻¹
        DivideByUpper(yHead, upper.Block(0, 0, head, head));

        // Y₂ ← (Y₂ − Y₁·U₁₂)·U₂₂⁻¹
        Gemm.Add(yHead, upper.Block(0, head, head, tail), yTail, -1);
        DivideByUpper(yTail, upper.Block(head, head, tail, tail));
    }

    /// <summary>Y ← Y·L⁻¹</summary>
    public static void DivideByLower(in MatrixView y, in MatrixView lower)
    {
        // Read backwards along both axes, a lower triangle is an upper one.
        MatrixView rowsReversed = lower.Transposed.ColumnsReversed.Transposed;
        DivideByUpper(y.ColumnsReversed, rowsReversed.ColumnsReversed);
    }

    /// <summary>y_j ← (y_j − Σ_{p&lt;j} y_p·u_pj) / u_jj, for each column j in turn.</summary>
    [MethodImpl(Simd.Hot)]
    public static void DivideByLeaf<TV>(in MatrixView y, in MatrixView upper)
        where TV : unmanaged, ISimd<TV, double>
    {
        int size = upper.Columns;
        nint yImaginary = y.ImaginaryOffset;
        nint yColumnStride = y.ColumnStride;
        nint uImaginary = upper.ImaginaryOffset;
        nint uRowStride = upper.RowStride;
        TV sign = TV.Broadcast(upper.ImaginarySign * y.ImaginarySign);

        // The real and the imaginary part of each finished column.
        TV* solved = stackalloc TV[2 * Leaf];
        double* reciprocals = stackalloc double[Leaf];
        fixed (double* yData = y.Data)
        fixed (double* uData = upper.Data)
        {
            for (int j = 0; j < size; j++)
            {
                reciprocals[j] = 1 / uData[upper.IndexOf(j, j)];
            }

            for (int row = 0; row < y.Rows; row += TV.Count)
            {
                double* entry = yData + y.Offset + row;
                for (int j = 0; j < size; j++)
                {
                    double* u = uData + upper.IndexOf(0, j);
                    TV re = TV.Load(entry);
                    TV im = TV.Load(entry + yImaginary);
                    TV reciprocal = TV.Broadcast(reciprocals[j]);
                    for (int p = 0; p < j; p++)
                    {
                        TV uRe = TV.Broadcast(*u);
                        re = re.Minus(solved[2 * p], uRe);
                        if (yImaginary != 0)
                        {
                            TV uIm = TV.Broadcast(u[uImaginary]) * sign;
                            re = re.Plus(solved[(2 * p) + 1], uIm);
                            im = im.Minus(solved[(2 * p) + 1], uRe).Minus(solved[2 * p], uIm);
                        }

                        u += uRowStride;
                    }

                    TV solvedRe = re * reciprocal;
                    solved[2 * j] = solvedRe;
                    solvedRe.Store(entry, y.Rows - row);
                    if (yImaginary != 0)
                    {
                        TV solvedIm = im * reciprocal;
                        solved[(2 * j) + 1] = solvedIm;
                        solvedIm.Store(entry + yImaginary, y.Rows - row);
                    }

                    entry += yColumnStride;
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void DivideByLeaf(in MatrixView y, in MatrixView upper)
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
    }
}
