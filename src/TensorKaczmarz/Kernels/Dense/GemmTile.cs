using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace TensorKaczmarz.Kernels;

/// <summary>A number that the JIT folds into the code, so that one tile routine compiles into every shape.</summary>
internal interface IConstant
{
    static abstract int Value { get; }
}

/// <summary>
/// The register tile of <see cref="Gemm"/>: up to five columns of C, each one or two pairs of vectors high. A pair is the real
/// and imaginary parts of some rows, or twice as many real rows.
/// </summary>
internal unsafe struct GemmTile
{
    public const int MaxWidth = 5;

    public double* A,
        B,
        C;
    public nint AImaginary,
        AColumn,
        BImaginary,
        BRow,
        BColumn,
        CImaginary,
        CColumn,
        Prefetch;
    public int Rows,
        Inner;
    public double RealFactor,
        ImaginaryFactor;
    public bool Accumulate;

    /// <summary>Rows in one pair of vectors.</summary>
    [MethodImpl(Simd.Inline)]
    public static int PairRows<TV, TKind>()
        where TV : unmanaged, ISimd<TV, double>
        where TKind : struct, IConstant => TKind.Value == Real.Value ? 2 * TV.Count : TV.Count;

    [MethodImpl(Simd.Inline)]
    public readonly void Run<TV, TKind, TPairs>(int width)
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
        // p and q are the upper pair of each column, r and s the lower.
        TV p0 = default,
            q0 = default,
            r0 = default,
            s0 = default,
            p1 = default,
            q1 = default,
            r1 = default,
            s1 = default;
        TV p2 = default,
            q2 = default,
            r2 = default,
            s2 = default,
            p3 = default,
            q3 = default,
            r3 = default,
            s3 = default;
        TV p4 = default,
            q4 = default,
            r4 = default,
            s4 = default;
        double* a = A,
            partner = A + (TKind.Value == Real.Value ? TV.Count : AImaginary),
            b = B,
            bi = B + BImaginary;
        nint aStep = AColumn,
            bStep = BRow,
            b1 = BColumn,
            b2 = 2 * b1,
            b3 = 3 * b1,
            b4 = 4 * b1,
            ahead = Prefetch;
        int lower = PairRows<TV, TKind>();
        for (int left = Inner; left > 0; left--)
        {
            TV ap = TV.Load(a),
                aq = TV.Load(partner),
                ar = default,
                aS = default;
            if (TPairs.Value == 2)
            {
                ar = TV.Load(a + lower);
                aS = TV.Load(partner + lower);
            }

            if (Sse.IsSupported)
            {
                Sse.Prefetch1(a + ahead);
                Sse.Prefetch1(partner + ahead);
            }

            Add<TV, TKind, TPairs>(ap, aq, ar, aS, b, bi, 0, ref p0, ref q0, ref r0, ref s0);
            if (TWidth.Value > 1)
            {
                Add<TV, TKind, TPairs>(ap, aq, ar, aS, b, bi, b1, ref p1, ref q1, ref r1, ref s1);
            }
            if (TWidth.Value > 2)
            {
                Add<TV, TKind, TPairs>(ap, aq, ar, aS, b, bi, b2, ref p2, ref q2, ref r2, ref s2);
            }
            if (TWidth.Value > 3)
            {
                Add<TV, TKind, TPairs>(ap, aq, ar, aS, b, bi, b3, ref p3, ref q3, ref r3, ref s3);
            }
            if (TWidth.Value > 4)
            {
                Add<TV, TKind, TPairs>(ap, aq, ar, aS, b, bi, b4, ref p4, ref q4, ref r4, ref s4);
            }
            a += aStep;
            partner += aStep;
            b += bStep;
            bi += bStep;
        }

        TV* sums = stackalloc TV[4 * MaxWidth];
        Keep<TV, TPairs>(sums, p0, q0, r0, s0);
        if (TWidth.Value > 1)
        {
            Keep<TV, TPairs>(sums + 4, p1, q1, r1, s1);
        }
        if (TWidth.Value > 2)
        {
            Keep<TV, TPairs>(sums + 8, p2, q2, r2, s2);
        }
        if (TWidth.Value > 3)
        {
            Keep<TV, TPairs>(sums + 12, p3, q3, r3, s3);
        }
        if (TWidth.Value > 4)
        {
            Keep<TV, TPairs>(sums + 16, p4, q4, r4, s4);
        }
        Write(sums, TPairs.Value, TWidth.Value, TKind.Value == Real.Value);
    }

    [MethodImpl(Simd.Inline)]
    private static void Add<TV, TKind, TPairs>(
        TV ap,
        TV aq,
        TV ar,
        TV aS,
        double* b,
        double* bi,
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
        p = p.Plus(ap, re);
        q = q.Plus(aq, re);
        if (TPairs.Value == 2)
        {
            r = r.Plus(ar, re);
            s = s.Plus(aS, re);
        }

        if (TKind.Value != Real.Value)
        {
            TV im = TV.Broadcast(bi[column]);
            p = TKind.Value == Conjugating.Value ? p.Plus(aq, im) : p.Minus(aq, im);
            q = TKind.Value == Conjugating.Value ? q.Minus(ap, im) : q.Plus(ap, im);
            if (TPairs.Value == 2)
            {
                r = TKind.Value == Conjugating.Value ? r.Plus(aS, im) : r.Minus(aS, im);
                s = TKind.Value == Conjugating.Value ? s.Minus(ar, im) : s.Plus(ar, im);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Keep<TV, TPairs>(TV* sums, TV p, TV q, TV r, TV s)
        where TV : unmanaged
        where TPairs : struct, IConstant
    {
        sums[0] = p;
        sums[1] = q;
        if (TPairs.Value == 2)
        {
            sums[2] = r;
            sums[3] = s;
        }
    }

    // Shared by every tile shape, which keeps each shape quick to compile.
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    private readonly void Write<TV>(TV* sums, int pairs, int width, bool real)
        where TV : unmanaged, ISimd<TV, double>
    {
        TV firstFactor = TV.Broadcast(RealFactor),
            secondFactor = TV.Broadcast(real ? RealFactor : ImaginaryFactor);
        nint partner = real ? TV.Count : CImaginary,
            step = CColumn;
        bool accumulate = Accumulate;
        for (int pair = 0; pair < pairs; pair++)
        {
            int top = pair * (real ? 2 * TV.Count : TV.Count),
                rows = Rows - top,
                partnerRows = real ? rows - TV.Count : rows;
            double* c = C + top;
            TV* sum = sums + (2 * pair);
            for (int column = 0; column < width; column++, c += step, sum += 4)
            {
                TV first = default,
                    second = default;
                if (accumulate)
                {
                    first = TV.Load(c);
                    second = TV.Load(c + partner);
                }

                first.Plus(sum[0], firstFactor).Store(c, rows);
                second.Plus(sum[1], secondFactor).Store(c + partner, partnerRows);
            }
        }
    }

    public struct Real : IConstant
    {
        public static int Value => 0;
    }

    public struct Plain : IConstant
    {
        public static int Value => 1;
    }

    /// <summary>Complex, with B conjugated.</summary>
    public struct Conjugating : IConstant
    {
        public static int Value => 2;
    }

    public struct One : IConstant
    {
        public static int Value => 1;
    }

    public struct Two : IConstant
    {
        public static int Value => 2;
    }

    private struct Three : IConstant
    {
        public static int Value => 3;
    }

    private struct Four : IConstant
    {
        public static int Value => 4;
    }

    private struct Five : IConstant
    {
        public static int Value => 5;
    }
}
