using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// The register tile of <see cref="PackedTile"/> for 256 and 512 bits: three vectors high, and as wide as a vector is long.
/// Its 12 or 24 sums, three vectors of A and one entry of B fill the 16 or 32 registers.
/// </summary>
internal static unsafe class PanelProduct
{
    /// <summary>Writes the sums column by column, with room for three vectors in each.</summary>
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    public static void Run<TV, TPanels>(double* a, nint panelStride, double* b, nint length, double* sums)
        where TV : unmanaged, ISimd<TV, double>
        where TPanels : struct, IConstant
    {
        Column<TV, TPanels> column0 = default;
        Column<TV, TPanels> column1 = default;
        Column<TV, TPanels> column2 = default;
        Column<TV, TPanels> column3 = default;
        Column<TV, TPanels> column4 = default;
        Column<TV, TPanels> column5 = default;
        Column<TV, TPanels> column6 = default;
        Column<TV, TPanels> column7 = default;
        double* middle = a + panelStride;
        double* bottom = middle + panelStride;
        for (nint at = 0; at < length; at += TV.Count)
        {
            TV aTop = TV.Load(a + at);
            TV aMiddle = TPanels.Value > 1 ? TV.Load(middle + at) : default;
            TV aBottom = TPanels.Value > 2 ? TV.Load(bottom + at) : default;
            column0.Add(aTop, aMiddle, aBottom, b[at]);
            column1.Add(aTop, aMiddle, aBottom, b[at + 1]);
            column2.Add(aTop, aMiddle, aBottom, b[at + 2]);
            column3.Add(aTop, aMiddle, aBottom, b[at + 3]);
            if (TV.Count == 8)
            {
                column4.Add(aTop, aMiddle, aBottom, b[at + 4]);
                column5.Add(aTop, aMiddle, aBottom, b[at + 5]);
                column6.Add(aTop, aMiddle, aBottom, b[at + 6]);
                column7.Add(aTop, aMiddle, aBottom, b[at + 7]);
            }
        }

        column0.Store(sums, 0);
        column1.Store(sums, 1);
        column2.Store(sums, 2);
        column3.Store(sums, 3);
        if (TV.Count == 8)
        {
            column4.Store(sums, 4);
            column5.Store(sums, 5);
            column6.Store(sums, 6);
            column7.Store(sums, 7);
        }
    }

    private struct Column<TV, TPanels>
        where TV : unmanaged, ISimd<TV, double>
        where TPanels : struct, IConstant
    {
        private TV top;
        private TV middle;
        private TV bottom;

        [MethodImpl(Simd.Inline)]
        public void Add(TV aTop, TV aMiddle, TV aBottom, double b)
        {
            TV entry = TV.Broadcast(b);
            TV.Add(ref top, aTop, entry);
            if (TPanels.Value > 1)
            {
                TV.Add(ref middle, aMiddle, entry);
            }

            if (TPanels.Value > 2)
            {
                TV.Add(ref bottom, aBottom, entry);
            }
        }

        [MethodImpl(Simd.Inline)]
        public readonly void Store(double* sums, int column)
        {
            double* target = sums + (column * PackedTile.MostPanels * TV.Count);
            top.Store(target);
            middle.Store(target + TV.Count);
            bottom.Store(target + (2 * TV.Count));
        }
    }
}
