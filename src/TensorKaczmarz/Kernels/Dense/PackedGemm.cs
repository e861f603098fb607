using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.Arm;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// Works out one block of a large <see cref="Gemm"/> product from packed copies of A and B, in Goto's order of loops.
/// A complex product takes three real ones instead of four: with A = P + iQ and B = R + iS,
/// A·B = (PR − QS) + i·((P + Q)(R + S) − PR − QS). Relative to |A|·|B|, that is as accurate.
/// </summary>
internal static unsafe class PackedGemm
{
    // The terms of one pass, over all planes. A panel of B this long stays in the first-level cache.
    private const int PassTerms = 480;

    // A band of A stays in a second-level cache of 512 kB. It is a whole number of tiles at every width.
    private const int BandRows = 96;

    // Packing pays from this many multiply-adds for each entry copied. A complex product gains sooner, since it saves a quarter.
    private const double LeastComplexReuse = 24;
    private const double LeastRealReuse = 100;

    // With fewer terms, writing C takes most of the time.
    private const int FewestTerms = 16;

    // A triangle's share of a square's work, with the tiles that straddle its diagonal.
    private const double TriangleShare = 0.7;

    /// <summary>Whether the product uses each entry often enough to pay for its copy.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool Pays(in Gemm.Product product)
    {
        // The tile for 128 bits needs 32 registers.
        bool tileFits = Simd.Bits > 128 || AdvSimd.Arm64.IsSupported;
        if (!tileFits || product.A.Columns < FewestTerms)
        {
            return false;
        }

        double rows = product.C.Rows;
        double columns = product.C.Columns;
        double work = rows * columns * (product.LowerOnly ? TriangleShare : 1);
        double leastReuse = product.C.IsComplex ? LeastComplexReuse : LeastRealReuse;
        return work > leastReuse * (rows + columns);
    }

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

    [MethodImpl(Simd.Hot)]
    public static void Run<TV>(in Gemm.Product product, int firstRow, int rowEnd, int firstColumn, int columnEnd)
        where TV : unmanaged, ISimd<TV, double>
    {
        if (product.LowerOnly)
        {
            firstRow = Math.Max(firstRow, firstColumn);
            columnEnd = Math.Min(columnEnd, rowEnd);
        }

        if (firstRow >= rowEnd || firstColumn >= columnEnd)
        {
            return;
        }

        // The sum over k is cut into even passes.
        int inner = product.A.Columns;
        int planes = product.C.IsComplex ? Panels.ComplexPlanes : 1;
        int passLength = Ceiling.Divide(inner, Ceiling.Divide(inner, PassTerms / planes));

        using Arena arena = Arena.Borrow();
        int height = Panels.Height<TV>();
        ArraySegment<double> aSpace = arena.Take(Panels.Length(BandRows, passLength, planes, height));
        ArraySegment<double> bSpace = arena.Take(Panels.Length(columnEnd - firstColumn, passLength, planes, height));
        bool isGram = product.IsGram;
        fixed (double* aPanels = aSpace.AsSpan())
        fixed (double* bPanels = bSpace.AsSpan())
        {
            for (int k = 0; k < inner; k += passLength)
            {
                Cancellation.Check();
                int terms = Math.Min(passLength, inner - k);
                var tile = new PackedTile(product, terms, accumulate: product.Accumulate || k > 0);
                MatrixView right = product.B.RowRange(k, terms).Transposed;
                MatrixView left = isGram ? right : product.A.ColumnRange(k, terms);
                Panels.Pack<TV>(right.RowRange(firstColumn, columnEnd - firstColumn), bPanels);
                for (int row = firstRow; row < rowEnd; row += BandRows)
                {
                    int rows = Math.Min(BandRows, rowEnd - row);
                    MatrixView band = product.C.Block(row, firstColumn, rows, columnEnd - firstColumn);
                    int diagonal = product.LowerOnly ? row - firstColumn : band.Columns;

                    // A Gram matrix's rows are its columns, and may be packed already.
                    bool isPacked = isGram && row + rows <= columnEnd && diagonal % height == 0;
                    if (!isPacked)
                    {
                        Panels.Pack<TV>(left.RowRange(row, rows), aPanels);
                    }

                    double* bandPanels = isPacked ? bPanels + Panels.Length(diagonal, terms, planes, height) : aPanels;
                    RunBand<TV>(tile, bandPanels, bPanels, band, diagonal);
                }
            }
        }
    }

    // Column j is wanted from the band's row j − diagonal down.
    [MethodImpl(Simd.Hot)]
    private static void RunBand<TV>(in PackedTile tile, double* aPanels, double* bPanels, in MatrixView c, int diagonal)
        where TV : unmanaged, ISimd<TV, double>
    {
        int height = Panels.Height<TV>();
        nint panelLength = Panels.Stride(tile.Terms, tile.Planes, height);
        int panelsDown = Ceiling.Divide(c.Rows, height);
        fixed (double* cData = c.Data)
        {
            double* b = bPanels;
            for (int column = 0; column < c.Columns; column += height)
            {
                int columns = Math.Min(height, c.Columns - column);
                int panel = Math.Max(0, column - diagonal) / height;
                while (panel < panelsDown)
                {
                    int panels = PanelsInTile(panelsDown - panel);
                    int row = panel * height;
                    int rows = Math.Min(panels * height, c.Rows - row);
                    tile.Run<TV>(aPanels + (panel * panelLength), b, cData + c.IndexOf(row, column), rows, columns);
                    panel += panels;
                }

                b += panelLength;
            }
        }
    }

    // A tile of one panel is slow, so the last four are split evenly.
    [MethodImpl(Simd.Inline)]
    private static int PanelsInTile(int panelsLeft) =>
        panelsLeft == PackedTile.MostPanels + 1 ? 2 : Math.Min(panelsLeft, PackedTile.MostPanels);
}
