using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// The register tile of <see cref="Gemm"/>: up to five columns of C, each one or two pairs of vectors high. A pair is the real
/// and imaginary parts of some rows, or twice as many real rows.
/// </summary>
internal unsafe partial struct GemmTile
{
    public const int MaxWidth = 5;

    /// <summary>The rows of the tallest tile: two real pairs of 512-bit vectors.</summary>
    public const int MaxHeight = 32;

    public double* A;
    public double* B;
    public double* C;

    /// <summary>Room for the largest tile.</summary>
    public double* Scratch;

    public nint AImaginaryOffset;
    public nint AColumnStride;
    public nint BImaginaryOffset;
    public nint BRowStride;
    public nint BColumnStride;
    public nint CImaginaryOffset;
    public nint CColumnStride;

    /// <summary>How many rows further down A is fetched into the cache.</summary>
    public nint Prefetch;

    public int Rows;

    /// <summary>The number of terms in each sum.</summary>
    public int Inner;

    public double RealFactor;
    public double ImaginaryFactor;
    public bool Accumulate;

    /// <summary>Whether C may end within a vector of the tile's last row.</summary>
    public bool ReadsOnlyItsRows;

    /// <summary>Rows in one pair of vectors.</summary>
    [MethodImpl(Simd.Inline)]
    public static int PairRows<TV, TKind>()
        where TV : unmanaged, ISimd<TV, double>
        where TKind : struct, IConstant => TKind.Value == Real.Value ? 2 * TV.Count : TV.Count;

    [MethodImpl(Simd.Inline)]
    public readonly void Run<TV, TKind>(int width)
        where TV : unmanaged, ISimd<TV, double>
        where TKind : struct, IConstant
    {
        if (Rows > PairRows<TV, TKind>())
        {
            Run<TV, TKind, Two>(width);
        }
        else
        {
            Run<TV, TKind, One>(width);
        }
    }

    [MethodImpl(Simd.Inline)]
    private readonly void Run<TV, TKind, TPairs>(int width)
        where TV : unmanaged, ISimd<TV, double>
        where TKind : struct, IConstant
        where TPairs : struct, IConstant
    {
        switch (width)
        {
            case 1:
                Run<TV, TKind, TPairs, One>();
                break;
            case 2:
                Run<TV, TKind, TPairs, Two>();
                break;
            case 3:
                Run<TV, TKind, TPairs, Three>();
                break;
            case 4:
                Run<TV, TKind, TPairs, Four>();
                break;
            default:
                Run<TV, TKind, TPairs, Five>();
                break;
        }
    }

    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    private readonly void Run<TV, TKind, TPairs, TWidth>()
        where TV : unmanaged, ISimd<TV, double>
        where TKind : struct, IConstant
        where TPairs : struct, IConstant
        where TWidth : struct, IConstant
    {
        // Each sum is a local of its own, so that it stays in a register.
        // p and q are the upper pair of each column, r and s the lower.
        TV p0 = default;
        TV q0 = default;
        TV r0 = default;
        TV s0 = default;

        TV p1 = default;
        TV q1 = default;
        TV r1 = default;
        TV s1 = default;

        TV p2 = default;
        TV q2 = default;
        TV r2 = default;
        TV s2 = default;

        TV p3 = default;
        TV q3 = default;
        TV r3 = default;
        TV s3 = default;

        TV p4 = default;
        TV q4 = default;
        TV r4 = default;
        TV s4 = default;

        double* a = A;
        double* partner = A + (TKind.Value == Real.Value ? TV.Count : AImaginaryOffset);
        double* b = B;
        double* bImaginary = B + BImaginaryOffset;

        // In bytes, or the JIT would scale them anew for each term.
        nint aStep = AColumnStride * sizeof(double);
        nint bStep = BRowStride * sizeof(double);
        nint column1 = BColumnStride;
        nint column2 = 2 * column1;
        nint column3 = 3 * column1;
        nint column4 = 4 * column1;
        double* ahead = A + Prefetch;
        int lower = PairRows<TV, TKind>();
        for (int termsLeft = Inner; termsLeft > 0; termsLeft--)
        {
            TV aP = TV.Load(a);
            TV aQ = TV.Load(partner);
            TV aR = default;
            TV aS = default;
            if (TPairs.Value == 2)
            {
                aR = TV.Load(a + lower);
                aS = TV.Load(partner + lower);
            }

            if (Sse.IsSupported)
            {
                Sse.Prefetch1(ahead);
                if (TPairs.Value == 2)
                {
                    Sse.Prefetch1((byte*)ahead + ((byte*)partner - (byte*)a));
                }
            }

            Add<TV, TKind, TPairs>(aP, aQ, aR, aS, b, bImaginary, 0, ref p0, ref q0, ref r0, ref s0);
            if (TWidth.Value > 1)
            {
                Add<TV, TKind, TPairs>(aP, aQ, aR, aS, b, bImaginary, column1, ref p1, ref q1, ref r1, ref s1);
            }

            if (TWidth.Value > 2)
            {
                Add<TV, TKind, TPairs>(aP, aQ, aR, aS, b, bImaginary, column2, ref p2, ref q2, ref r2, ref s2);
            }

            if (TWidth.Value > 3)
            {
                Add<TV, TKind, TPairs>(aP, aQ, aR, aS, b, bImaginary, column3, ref p3, ref q3, ref r3, ref s3);
            }

            if (TWidth.Value > 4)
            {
                Add<TV, TKind, TPairs>(aP, aQ, aR, aS, b, bImaginary, column4, ref p4, ref q4, ref r4, ref s4);
            }

            a = (double*)((byte*)a + aStep);
            partner = (double*)((byte*)partner + aStep);
            ahead = (double*)((byte*)ahead + aStep);
            b = (double*)((byte*)b + bStep);
            bImaginary = (double*)((byte*)bImaginary + bStep);
        }

        // A whole tile goes straight to C. A short one waits in the scratch space, so that one routine serves every shape.
        bool whole = Rows == TPairs.Value * lower;
        var target = new Target<TV, TKind, TPairs>(this, whole);
        target.Put(p0, q0, r0, s0);
        if (TWidth.Value > 1)
        {
            target.Put(p1, q1, r1, s1);
        }

        if (TWidth.Value > 2)
        {
            target.Put(p2, q2, r2, s2);
        }

        if (TWidth.Value > 3)
        {
            target.Put(p3, q3, r3, s3);
        }

        if (TWidth.Value > 4)
        {
            target.Put(p4, q4, r4, s4);
        }

        if (!whole)
        {
            WriteShort<TV>(TPairs.Value, TWidth.Value, TKind.Value == Real.Value);
        }
    }

    // Adds one term to the sums of one column: A's vectors times an entry of B.
    [MethodImpl(Simd.Inline)]
    private static void Add<TV, TKind, TPairs>(
        TV aP,
        TV aQ,
        TV aR,
        TV aS,
        double* b,
        double* bImaginary,
        nint column,
        ref TV p,
        ref TV q,
        ref TV r,
        ref TV s
    )
        where TV : unmanaged, ISimd<TV, double>
        where TKind : struct, IConstant
        where TPairs : struct, IConstant
    {
        TV re = TV.Broadcast(b[column]);
        TV.Add(ref p, aP, re);
        TV.Add(ref q, aQ, re);
        if (TPairs.Value == 2)
        {
            TV.Add(ref r, aR, re);
            TV.Add(ref s, aS, re);
        }

        if (TKind.Value == Plain.Value)
        {
            // p + i·q += (aP + i·aQ)·(i·im)
            TV im = TV.Broadcast(bImaginary[column]);
            TV.Subtract(ref p, aQ, im);
            TV.Add(ref q, aP, im);
            if (TPairs.Value == 2)
            {
                TV.Subtract(ref r, aS, im);
                TV.Add(ref s, aR, im);
            }
        }
        else if (TKind.Value == Conjugating.Value)
        {
            // p + i·q += (aP + i·aQ)·(−i·im)
            TV im = TV.Broadcast(bImaginary[column]);
            TV.Add(ref p, aQ, im);
            TV.Subtract(ref q, aP, im);
            if (TPairs.Value == 2)
            {
                TV.Add(ref r, aS, im);
                TV.Subtract(ref s, aR, im);
            }
        }
    }

    public struct Real : IConstant
    {
        public static int Value => 0;
    }

    /// <summary>Complex.</summary>
    public struct Plain : IConstant
    {
        public static int Value => 1;
    }

    /// <summary>Complex, with B conjugated.</summary>
    public struct Conjugating : IConstant
    {
        public static int Value => 2;
    }
}
