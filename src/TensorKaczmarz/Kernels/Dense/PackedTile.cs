using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>One tile of a <see cref="PackedGemm"/>: up to three <see cref="Panels"/> of A times one of B, added to C.</summary>
internal readonly unsafe struct PackedTile
{
    public const int MostPanels = 3;

    // The sums of one real product, by columns. The widest panel has as many columns as a vector has lanes.
    private const int MostSums = MostPanels * Simd.MostDoubles * Simd.MostDoubles;

    private readonly nint columnStride;
    private readonly nint realOffset;
    private readonly nint imaginaryOffset;
    private readonly double realFactor;
    private readonly double imaginaryFactor;
    private readonly bool accumulate;
    private readonly bool swapsParts;

    public PackedTile(in Gemm.Product product, int terms, bool accumulate)
    {
        Terms = terms;
        Planes = product.C.IsComplex ? Panels.ComplexPlanes : 1;
        columnStride = product.C.ColumnStride;
        imaginaryOffset = product.C.ImaginaryOffset;
        realFactor = product.Factor;
        imaginaryFactor = product.Factor * product.C.ImaginarySign;
        this.accumulate = accumulate;

        // A Gram matrix has Bᵀ = R + iS packed on both sides, but wants its conjugate on the left: R − iS = −i·(S + iR).
        // So the left planes are swapped, and the product is multiplied by −i.
        swapsParts = product.C.IsComplex && product.IsGram;
        if (swapsParts)
        {
            (realOffset, imaginaryOffset) = (imaginaryOffset, realOffset);
            (realFactor, imaginaryFactor) = (imaginaryFactor, realFactor);
            realFactor = -realFactor;
        }
    }

    /// <summary>The number of terms in each sum.</summary>
    public int Terms { get; }

    public int Planes { get; }

    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    public void Run<TV>(double* a, double* b, double* c, int rows, int columns)
        where TV : unmanaged, ISimd<TV, double>
    {
        int height = Panels.Height<TV>();
        int sumsPerPlane = MostPanels * height * height;
        double* space = stackalloc double[(Panels.ComplexPlanes * MostSums) + CacheLine.Doubles];
        double* sums = CacheLine.Align(space);
        nint panelStride = Panels.Stride(Terms, Planes, height);
        nint planeLength = Terms * height;
        int panels = (int)((uint)(rows + height - 1) / (uint)height);
        Prefetch(c, rows, columns);
        for (int plane = 0; plane < Planes; plane++)
        {
            int leftPlane = swapsParts && plane < 2 ? 1 - plane : plane;
            double* aPlane = a + (leftPlane * planeLength);
            double* bPlane = b + (plane * planeLength);
            double* planeSums = sums + (plane * sumsPerPlane);
            switch (panels)
            {
                case 1:
                    Multiply<TV, One>(aPlane, panelStride, bPlane, planeLength, planeSums);
                    break;
                case 2:
                    Multiply<TV, Two>(aPlane, panelStride, bPlane, planeLength, planeSums);
                    break;
                default:
                    Multiply<TV, Three>(aPlane, panelStride, bPlane, planeLength, planeSums);
                    break;
            }
        }

        if (rows % TV.Count == 0)
        {
            WriteVectors<TV>(sums, c, rows, columns);
        }
        else
        {
            int wholeRows = rows - (rows % TV.Count);
            WriteVectors<TV>(sums, c, wholeRows, columns);
            WriteEntries(sums + wholeRows, height, c + wholeRows, rows - wholeRows, columns);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Multiply<TV, TPanels>(double* a, nint panelStride, double* b, nint length, double* sums)
        where TV : unmanaged, ISimd<TV, double>
        where TPanels : struct, IConstant
    {
        if (TV.Count == 2)
        {
            NarrowPanelProduct.Run<TPanels>(a, panelStride, b, length, sums);
        }
        else
        {
            PanelProduct.Run<TV, TPanels>(a, panelStride, b, length, sums);
        }
    }

    // C's columns lie far apart, so the processor does not foresee them.
    [MethodImpl(Simd.Inline)]
    private void Prefetch(double* c, int rows, int columns)
    {
        for (int column = 0; column < columns; column++)
        {
            CacheLine.Prefetch(c + realOffset, rows);
            CacheLine.Prefetch(c + imaginaryOffset, rows);
            c += columnStride;
        }
    }

    [MethodImpl(Simd.Inline)]
    private void WriteVectors<TV>(double* sums, double* c, int rows, int columns)
        where TV : unmanaged, ISimd<TV, double>
    {
        int height = Panels.Height<TV>();
        int plane = MostPanels * height * height;
        TV realScale = TV.Broadcast(realFactor);
        TV imaginaryScale = TV.Broadcast(imaginaryFactor);
        nint real = realOffset;
        nint imaginary = imaginaryOffset;
        bool adds = accumulate;
        for (int column = 0; column < columns; column++)
        {
            for (nint row = 0; row < rows; row += TV.Count)
            {
                TV re = TV.Load(sums + row);
                if (imaginary != real)
                {
                    TV ofImaginaryParts = TV.Load(sums + plane + row);
                    TV im = TV.Load(sums + (2 * plane) + row) - re - ofImaginaryParts;
                    re -= ofImaginaryParts;
                    TV oldIm = adds ? TV.Load(c + imaginary + row) : default;
                    (oldIm + (im * imaginaryScale)).Store(c + imaginary + row);
                }

                TV oldRe = adds ? TV.Load(c + real + row) : default;
                (oldRe + (re * realScale)).Store(c + real + row);
            }

            sums += MostPanels * height;
            c += columnStride;
        }
    }

    // The same arithmetic, for the rows that do not fill a vector.
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    private void WriteEntries(double* sums, int height, double* c, int rows, int columns)
    {
        int plane = MostPanels * height * height;
        for (int column = 0; column < columns; column++)
        {
            for (int row = 0; row < rows; row++)
            {
                double re = sums[row];
                if (imaginaryOffset != realOffset)
                {
                    double ofImaginaryParts = sums[plane + row];
                    double im = sums[(2 * plane) + row] - re - ofImaginaryParts;
                    re -= ofImaginaryParts;
                    double oldIm = accumulate ? c[imaginaryOffset + row] : 0;
                    c[imaginaryOffset + row] = oldIm + (im * imaginaryFactor);
                }

                double oldRe = accumulate ? c[realOffset + row] : 0;
                c[realOffset + row] = oldRe + (re * realFactor);
            }

            sums += MostPanels * height;
            c += columnStride;
        }
    }
}
