using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.Arm;

namespace TensorKaczmarz.Kernels;

/// <summary>Works out one block of a <see cref="Gemm"/> product on one thread, tile by tile. C is column-major.</summary>
internal static unsafe class GemmBlock
{
    // A panel of A, one tile high and this long, stays in the first-level cache.
    private const int PanelLength = 96;

    // A packed panel's columns lie this far apart. A complex one holds its imaginary parts in the lower half of each.
    private const int PanelStride = GemmTile.MaxHeight;
    private const int PanelImaginaryOffset = PanelStride / 2;

    // Narrow tiles are slow, so up to this many last columns are split evenly between two tiles.
    private const int WidestEvenSplit = 8;

    [MethodImpl(Simd.Inline)]
    public static void Run(in Gemm.Product product, int row, int rowEnd, int column, int columnEnd)
    {
        switch (Simd.Bits)
        {
            case 512:
                Run<Simd512<double>>(product, row, rowEnd, column, columnEnd);
                break;
            case 256:
                Run<Simd256<double>>(product, row, rowEnd, column, columnEnd);
                break;
            default:
                Run<Simd128<double>>(product, row, rowEnd, column, columnEnd);
                break;
        }
    }

    [MethodImpl(Simd.Inline)]
    public static void Run<TV>(in Gemm.Product product, int row, int rowEnd, int column, int columnEnd)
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
    private static void RunTiles<TV, TKind>(in Gemm.Product product, int firstRow, int rowEnd, int firstColumn, int columnEnd)
        where TV : unmanaged, ISimd<TV, double>
        where TKind : struct, IConstant
    {
        MatrixView a = product.A;
        MatrixView b = product.B;
        MatrixView c = product.C;

        // Two pairs need 32 vector registers, which AVX-512 and Arm64 have.
        bool twoPairsFit = TV.Count == 8 || AdvSimd.Arm64.IsSupported;
        int pairRows = GemmTile.PairRows<TV, TKind>();
        int height = twoPairsFit ? 2 * pairRows : pairRows;
        int laterPrefetch = twoPairsFit ? pairRows : a.ImaginaryOffset;

        // The sum over k is cut into even passes, none longer than a panel.
        int passes = Math.Max(1, Ceiling.Divide(a.Columns, PanelLength));
        int passLength = Ceiling.Divide(a.Columns, passes);

        // A tile loads vectors down A's columns, so any other layout is packed first. Spare columns hold a tile, and align them.
        double* panelSpace = stackalloc double[PanelStride * (PanelLength + GemmTile.MaxWidth + 1)];
        double* panel = CacheLine.Align(panelSpace);

        Unsafe.SkipInit(out GemmTile tile);
        SetStridesAndFactors(ref tile, product);
        tile.Scratch = panel + (PanelStride * PanelLength);
        bool aLacksSlack = !a.HasSlack(GemmTile.MaxHeight);
        bool cLacksSlack = !c.HasSlack(GemmTile.MaxHeight);
        fixed (double* aData = a.Data)
        fixed (double* bData = b.Data)
        fixed (double* cData = c.Data)
        {
            for (int k = 0; k < a.Columns; k += passLength)
            {
                // A product of one pass is over too soon to be worth the look.
                if (k > 0)
                {
                    Cancellation.Check();
                }

                tile.Inner = Math.Min(passLength, a.Columns - k);
                tile.Accumulate = product.Accumulate || k > 0;
                for (int row = firstRow; row < rowEnd; row += height)
                {
                    tile.Rows = Math.Min(height, rowEnd - row);
                    int end = product.LowerOnly ? Math.Min(columnEnd, row + tile.Rows) : columnEnd;

                    // A short tile's whole vectors reach past its rows, and must not leave the array.
                    bool isShort = tile.Rows < height;
                    bool pack = a.RowStride != 1 || (isShort && aLacksSlack);
                    tile.ReadsOnlyItsRows = isShort && cLacksSlack;
                    tile.AColumnStride = pack ? PanelStride : a.ColumnStride;
                    tile.AImaginaryOffset = pack ? PanelImaginaryOffset : a.ImaginaryOffset;
                    tile.A = aData + a.IndexOf(row, k);
                    if (pack && end > firstColumn)
                    {
                        Pack(tile.A, a, tile.Rows, tile.Inner, panel);
                        tile.A = panel;
                    }

                    // The first tile of a row fetches the start of the next panel, and the others fetch the rest.
                    tile.Prefetch = pack ? 0 : height;
                    int column = firstColumn;
                    while (column < end)
                    {
                        int width = TileWidth(end - column);
                        tile.B = bData + b.IndexOf(k, column);
                        tile.C = cData + c.IndexOf(row, column);
                        tile.Run<TV, TKind>(width);
                        tile.Prefetch = pack ? 0 : height + laterPrefetch;
                        column += width;
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void SetStridesAndFactors(ref GemmTile tile, in Gemm.Product product)
    {
        tile.BRowStride = product.B.RowStride;
        tile.BColumnStride = product.B.ColumnStride;
        tile.BImaginaryOffset = product.B.ImaginaryOffset;
        tile.CColumnStride = product.C.ColumnStride;
        tile.CImaginaryOffset = product.C.ImaginaryOffset;

        // conj(A)·B = conj(A·conj(B)), so only B's conjugate needs its own tile.
        tile.RealFactor = product.Factor;
        tile.ImaginaryFactor = product.Factor * product.A.ImaginarySign * product.C.ImaginarySign;
    }

    [MethodImpl(Simd.Inline)]
    private static int TileWidth(int columnsLeft) =>
        columnsLeft switch
        {
            <= GemmTile.MaxWidth => columnsLeft,
            <= WidestEvenSplit => Ceiling.Divide(columnsLeft, 2),
            _ => GemmTile.MaxWidth,
        };

    [MethodImpl(Simd.Inline)]
    private static void Pack(double* source, in MatrixView a, int rows, int columns, double* panel)
    {
        Copying.Plane(source, a.RowStride, a.ColumnStride, panel, PanelStride, rows, columns, factor: 1);
        if (a.IsComplex)
        {
            double* imaginarySource = source + a.ImaginaryOffset;
            double* imaginaryPanel = panel + PanelImaginaryOffset;
            Copying.Plane(imaginarySource, a.RowStride, a.ColumnStride, imaginaryPanel, PanelStride, rows, columns, factor: 1);
        }
    }
}
