using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

// Every stack buffer is written before it is read.
[module: SkipLocalsInit]

namespace TensorKaczmarz.Kernels;

/// <summary>Which vector width to use, and how kernels are compiled.</summary>
internal static unsafe class Simd
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Compiled at full strength on the first call: a kernel is far too slow in the JIT's first tier.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>The doubles in the widest vector of any processor.</summary>
    public const int MostDoubles = 8;

    /// <summary>The widest vector this processor runs well. 128 is the portable path.</summary>
    public static int Bits
    {
        [MethodImpl(Inline)]
        get
        {
            if (Vector512.IsHardwareAccelerated)
            {
                return 512;
            }

            return Vector256.IsHardwareAccelerated ? 256 : 128;
        }
    }

    /// <summary>The narrowest vector that holds so many lanes, or else the widest there is.</summary>
    public static int BitsFor<T>(int lanes)
    {
        long bitsNeeded = 8L * sizeof(T) * lanes;
        int narrowest = bitsNeeded switch
        {
            <= 128 => 128,
            <= 256 => 256,
            _ => 512,
        };
        return Math.Min(Bits, narrowest);
    }

    /// <summary>left·right + sum. Precompiled code would call MultiplyAddEstimate lane by lane, so x86 names its own.</summary>
    [MethodImpl(Inline)]
    public static Vector128<double> MultiplyAdd(Vector128<double> left, Vector128<double> right, Vector128<double> sum) =>
        Fma.IsSupported ? Fma.MultiplyAdd(left, right, sum) : Vector128.MultiplyAddEstimate(left, right, sum);

    /// <summary>Reads at most so many lanes one by one, and leaves the others zero.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | Hot)]
    public static TVector LoadLanes<TVector, T>(T* source, int count)
        where TVector : unmanaged
    {
        TVector vector = default;
        for (int lane = 0; lane < Math.Min(count, sizeof(TVector) / sizeof(T)); lane++)
        {
            ((T*)&vector)[lane] = source[lane];
        }

        return vector;
    }

    /// <summary>Writes a vector's first lanes one by one, for processors with no masked store.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | Hot)]
    public static void StoreLanes<TVector, T>(TVector vector, T* target, int count)
        where TVector : unmanaged
    {
        for (int lane = 0; lane < count; lane++)
        {
            target[lane] = ((T*)&vector)[lane];
        }
    }
}
