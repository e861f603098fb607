using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// The register tile of <see cref="PackedTile"/> for 128 bits: 12 rows by 4 columns, in 24 of Arm64's 32 registers.
/// Arm multiplies by one lane of a vector, so a row of B takes two loads and no broadcast: 8 loads for 24 multiply-adds.
/// </summary>
internal static unsafe class NarrowPanelProduct
{
    private const int Height = 4;

    /// <summary>Writes the sums column by column, with room for 12 in each.</summary>
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    public static void Run<TPanels>(double* a, nint panelStride, double* b, nint length, double* sums)
        where TPanels : struct, IConstant
    {
        TwoRows rows0 = default;
        TwoRows rows2 = default;
        TwoRows rows4 = default;
        TwoRows rows6 = default;
        TwoRows rows8 = default;
        TwoRows rows10 = default;
        double* middle = a + panelStride;
        double* bottom = middle + panelStride;
        for (double* end = b + length; b < end; b += Height)
        {
            Vector128<double> left = Vector128.Load(b);
            Vector128<double> right = Vector128.Load(b + 2);
            rows0.Add(Vector128.Load(a), left, right);
            rows2.Add(Vector128.Load(a + 2), left, right);
            a += Height;
            if (TPanels.Value > 1)
            {
                rows4.Add(Vector128.Load(middle), left, right);
                rows6.Add(Vector128.Load(middle + 2), left, right);
                middle += Height;
            }

            if (TPanels.Value > 2)
            {
                rows8.Add(Vector128.Load(bottom), left, right);
                rows10.Add(Vector128.Load(bottom + 2), left, right);
                bottom += Height;
            }
        }

        rows0.Store(sums);
        rows2.Store(sums + 2);
        rows4.Store(sums + 4);
        rows6.Store(sums + 6);
        rows8.Store(sums + 8);
        rows10.Store(sums + 10);
    }

    private struct TwoRows
    {
        private const int ColumnStride = PackedTile.MostPanels * Height;

        private Vector128<double> column0;
        private Vector128<double> column1;
        private Vector128<double> column2;
        private Vector128<double> column3;

        [MethodImpl(Simd.Inline)]
        public void Add(Vector128<double> a, Vector128<double> left, Vector128<double> right)
        {
            if (AdvSimd.Arm64.IsSupported)
            {
                column0 = AdvSimd.Arm64.FusedMultiplyAddBySelectedScalar(column0, a, left, 0);
                column1 = AdvSimd.Arm64.FusedMultiplyAddBySelectedScalar(column1, a, left, 1);
                column2 = AdvSimd.Arm64.FusedMultiplyAddBySelectedScalar(column2, a, right, 0);
                column3 = AdvSimd.Arm64.FusedMultiplyAddBySelectedScalar(column3, a, right, 1);
                return;
            }

            column0 = Vector128.MultiplyAddEstimate(a, Vector128.Create(left[0]), column0);
            column1 = Vector128.MultiplyAddEstimate(a, Vector128.Create(left[1]), column1);
            column2 = Vector128.MultiplyAddEstimate(a, Vector128.Create(right[0]), column2);
            column3 = Vector128.MultiplyAddEstimate(a, Vector128.Create(right[1]), column3);
        }

        [MethodImpl(Simd.Inline)]
        public readonly void Store(double* sums)
        {
            column0.Store(sums);
            column1.Store(sums + ColumnStride);
            column2.Store(sums + (2 * ColumnStride));
            column3.Store(sums + (3 * ColumnStride));
        }
    }
}
