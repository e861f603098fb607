using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

// How a tile's finished sums reach C.
internal unsafe partial struct GemmTile
{
    // Moves a short tile from the scratch space to C, with the arithmetic of a whole one.
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    private readonly void WriteShort<TV>(int pairs, int width, bool real)
        where TV : unmanaged, ISimd<TV, double>
    {
        TV firstFactor = TV.Broadcast(RealFactor);
        TV secondFactor = TV.Broadcast(real ? RealFactor : ImaginaryFactor);
        nint partner = real ? TV.Count : CImaginaryOffset;
        nint step = CColumnStride;
        bool accumulate = Accumulate;
        bool byLanes = ReadsOnlyItsRows;
        int pairRows = real ? 2 * TV.Count : TV.Count;
        for (int pair = 0; pair < pairs; pair++)
        {
            int top = pair * pairRows;
            int rows = Rows - top;
            int partnerRows = real ? rows - TV.Count : rows;
            double* c = C + top;
            double* sum = Scratch + top;
            for (int column = 0; column < width; column++)
            {
                TV first = default;
                TV second = default;
                if (accumulate)
                {
                    first = byLanes ? Simd.LoadLanes<TV, double>(c, rows) : TV.Load(c);
                    second = byLanes ? Simd.LoadLanes<TV, double>(c + partner, partnerRows) : TV.Load(c + partner);
                }

                first.Plus(TV.Load(sum), firstFactor).Store(c, rows);
                second.Plus(TV.Load(sum + (real ? TV.Count : MaxHeight / 2)), secondFactor).Store(c + partner, partnerRows);
                c += step;
                sum += MaxHeight;
            }
        }
    }

    /// <summary>Where the sums go, column after column: scaled into C, or unchanged into the scratch space.</summary>
    private struct Target<TV, TKind, TPairs>
        where TV : unmanaged, ISimd<TV, double>
        where TKind : struct, IConstant
        where TPairs : struct, IConstant
    {
        private readonly TV firstFactor;
        private readonly TV secondFactor;
        private readonly nint partner;
        private readonly nint step;
        private readonly bool accumulate;
        private double* column;

        [MethodImpl(Simd.Inline)]
        public Target(in GemmTile tile, bool whole)
        {
            bool real = TKind.Value == Real.Value;
            nint imaginaryOffset = whole ? tile.CImaginaryOffset : MaxHeight / 2;
            firstFactor = TV.Broadcast(whole ? tile.RealFactor : 1);
            secondFactor = real || !whole ? firstFactor : TV.Broadcast(tile.ImaginaryFactor);
            partner = real ? TV.Count : imaginaryOffset;
            step = whole ? tile.CColumnStride : MaxHeight;
            accumulate = whole && tile.Accumulate;
            column = whole ? tile.C : tile.Scratch;
        }

        [MethodImpl(Simd.Inline)]
        public void Put(TV p, TV q, TV r, TV s)
        {
            PutPair(column, p, q);
            if (TPairs.Value == 2)
            {
                PutPair(column + PairRows<TV, TKind>(), r, s);
            }

            column += step;
        }

        [MethodImpl(Simd.Inline)]
        private readonly void PutPair(double* c, TV first, TV second)
        {
            if (accumulate)
            {
                TV.Load(c).Plus(first, firstFactor).Store(c);
                TV.Load(c + partner).Plus(second, secondFactor).Store(c + partner);
            }
            else
            {
                default(TV).Plus(first, firstFactor).Store(c);
                default(TV).Plus(second, secondFactor).Store(c + partner);
            }
        }
    }
}
