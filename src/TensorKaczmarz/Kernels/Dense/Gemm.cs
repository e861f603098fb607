using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.Arm;

namespace TensorKaczmarz.Kernels;

/// <summary>Matrix products. The three operands are all real or all complex, and C overlaps neither of the others.</summary>
internal static unsafe class Gemm
{
    // A panel of A, one tile high and this long, stays in the first-level cache; a block of B stays in the second.
    private const int InnerBlock = 96;
    private const int ColumnBlock = 240;
    private const int RowBlock = 512;
    private const int TallestTile = 32;

    /// <summary>C = A·B</summary>
    public static void Multiply(in MatrixView a, in MatrixView b, in MatrixView c) => Run(new Product(a, b, c, 1, false, false));

    /// <summary>C += factor·A·B</summary>
    public static void Add(in MatrixView a, in MatrixView b, in MatrixView c, double factor = 1) =>
        Run(new Product(a, b, c, factor, true, false));

    /// <summary>The lower triangle of C = A·Aᴴ. Entries above the diagonal are unspecified.</summary>
    public static void LowerGram(in MatrixView a, in MatrixView c) => Run(new Product(a, a.Adjoint, c, 1, false, true));

    /// <summary>C −= A·B, on and below the diagonal. Entries above it are unspecified.</summary>
    public static void SubtractLower(in MatrixView a, in MatrixView b, in MatrixView c) =>
        Run(new Product(a, b, c, -1, true, true));

    /// <summary>The whole product on one thread, with vectors of the given width.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Run<TV>(in Product product)
        where TV : unmanaged, ISimd<TV, double> => RunBlock<TV>(product, 0, product.C.Rows, 0, product.C.Columns);

    [MethodImpl(Simd.Hot)]
    private static void Run(in Product product)
    {
        if (product.C.RowStride != 1)
        {
            Run(product with { A = product.B.Transposed, B = product.A.Transposed, C = product.C.Transposed });
            return;
        }

        int rows = product.C.Rows,
            columns = product.C.Columns;
        if (product.A.Columns == 0 && !product.Accumulate)
        {
            product.C.Clear();
        }

        // Reading A costs as much as multiplying it by a few columns, however few there are.
        double flops = (product.C.IsComplex ? 8.0 : 2.0) * rows * (columns == 0 ? 0 : Math.Max(columns, 8)) * product.A.Columns;
        int threads = Workers.Available(flops / 4);
        if (threads == 1 && rows <= RowBlock && columns <= ColumnBlock)
        {
            RunBlock(product, 0, rows, 0, columns);
        }
        else if (flops > 0)
        {
            RunBlocks(product, flops, threads);
        }
    }

    private static void RunBlocks(in Product product, double flops, int threads)
    {
        int rows = product.C.Rows,
            across = (product.C.Columns + ColumnBlock - 1) / ColumnBlock;
        int down = Math.Max(
            (rows + RowBlock - 1) / RowBlock,
            threads == 1 ? 1 : (((product.LowerOnly ? 4 : 2) * threads) + across - 1) / across
        );
        int height = (((rows + down - 1) / down) + TallestTile - 1) / TallestTile * TallestTile;
        down = (rows + height - 1) / height;
        Workers.For(down * across, threads == 1 ? 0 : flops, (product, height, down), static (job, item) =>
        {
            int row = item % job.down * job.height,
                column = item / job.down * ColumnBlock;
            int rowEnd = Math.Min(row + job.height, job.product.C.Rows);
            RunBlock(job.product, row, rowEnd, column, Math.Min(column + ColumnBlock, job.product.C.Columns));
        });
    }

    [MethodImpl(Simd.Inline)]
    private static void RunBlock(in Product product, int row, int rowEnd, int column, int columnEnd)
    {
        switch (Simd.Bits)
        {
            case 512:
                RunBlock<Simd512<double>>(product, row, rowEnd, column, columnEnd);
                break;
            case 256:
                RunBlock<Simd256<double>>(product, row, rowEnd, column, columnEnd);
                break;
            default:
                RunBlock<Simd128<double>>(product, row, rowEnd, column, columnEnd);
                break;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void RunBlock<TV>(in Product product, int row, int rowEnd, int column, int columnEnd)
        where TV : unmanaged, ISimd<TV, double>
    {
        if (!product.C.IsComplex)
        {
            RunTiles<TV, GemmTile.Real>(product, row, rowEnd, column, columnEnd);
        }
        else if (product.A.Conjugated == product.B.Conjugated)
        {
            RunTiles<TV, GemmTile.Plain>(product, row, rowEnd, column, columnEnd);
        }
        else
        {
            RunTiles<TV, GemmTile.Conjugating>(product, row, rowEnd, column, columnEnd);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void RunTiles<TV, TKind>(in Product product, int firstRow, int rowEnd, int firstColumn, int columnEnd)
        where TV : unmanaged, ISimd<TV, double>
        where TKind : struct, IConstant
    {
        MatrixView a = product.A,
            b = product.B,
            c = product.C;

        // Two pairs need 32 vector registers.
        int pairRows = GemmTile.PairRows<TV, TKind>(),
            height = TV.Count == 8 || AdvSimd.Arm64.IsSupported ? 2 * pairRows : pairRows;
        int passes = Math.Max(1, (a.Columns + InnerBlock - 1) / InnerBlock),
            inner = (a.Columns + passes - 1) / passes;
        bool pack = a.RowStride != 1;
        double* panel = stackalloc double[(TallestTile * InnerBlock) + TallestTile];
        panel = (double*)(((nint)panel + 63) & ~63);

        GemmTile tile;
        (tile.AColumn, tile.AImaginary) = pack ? (TallestTile, TallestTile / 2) : (a.ColumnStride, a.ImaginaryOffset);
        (tile.BRow, tile.BColumn, tile.BImaginary) = (b.RowStride, b.ColumnStride, b.ImaginaryOffset);
        (tile.CColumn, tile.CImaginary) = (c.ColumnStride, c.ImaginaryOffset);

        // conj(A)·B = conj(A·conj(B)), so only B's conjugate needs its own tile.
        (tile.RealFactor, tile.ImaginaryFactor) = (product.Factor, product.Factor * a.ImaginarySign * c.ImaginarySign);
        fixed (
            double* aData = a.Data,
                bData = b.Data,
                cData = c.Data
        )
        {
            for (int k = 0; k < a.Columns; k += inner)
            {
                (tile.Inner, tile.Accumulate) = (Math.Min(inner, a.Columns - k), product.Accumulate || k > 0);
                for (int row = firstRow; row < rowEnd; row += height)
                {
                    tile.Rows = Math.Min(height, rowEnd - row);
                    int end = product.LowerOnly ? Math.Min(columnEnd, row + tile.Rows) : columnEnd;
                    tile.A = aData + a.IndexOf(row, k);
                    if (pack && end > firstColumn)
                    {
                        Pack(tile.A, a, tile.Rows, tile.Inner, panel);
                        tile.A = panel;
                    }

                    tile.Prefetch = pack ? 0 : height;
                    for (int column = firstColumn, width; column < end; column += width)
                    {
                        // Narrow tiles are slow, so six to eight last columns are split evenly.
                        int left = end - column;
                        width =
                            left <= GemmTile.MaxWidth ? left
                            : left < 9 ? (left + 1) / 2
                            : GemmTile.MaxWidth;
                        tile.B = bData + b.IndexOf(k, column);
                        tile.C = cData + c.IndexOf(row, column);
                        if (tile.Rows > pairRows)
                        {
                            tile.Run<TV, TKind, GemmTile.Two>(width);
                        }
                        else
                        {
                            tile.Run<TV, TKind, GemmTile.One>(width);
                        }

                        tile.Prefetch = pack ? 0 : height + pairRows;
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Pack(double* source, in MatrixView a, int rows, int inner, double* panel)
    {
        Copying.Plane(source, a.RowStride, a.ColumnStride, panel, TallestTile, rows, inner, 1);
        if (a.IsComplex)
        {
            Copying.Plane(
                source + a.ImaginaryOffset,
                a.RowStride,
                a.ColumnStride,
                panel + (TallestTile / 2),
                TallestTile,
                rows,
                inner,
                1
            );
        }
    }

    public readonly record struct Product(
        MatrixView A,
        MatrixView B,
        MatrixView C,
        double Factor,
        bool Accumulate,
        bool LowerOnly
    );
}
