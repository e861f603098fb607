using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Which entries of a patch are known, and which are gaps.</summary>
internal readonly struct PatchSplit(short[] entries, int knownCount)
{
    public ReadOnlySpan<short> Known => entries.AsSpan(0, knownCount);

    public ReadOnlySpan<short> Gaps => entries.AsSpan(knownCount);

    [MethodImpl(Simd.Hot)]
    public static PatchSplit Of(ReadOnlySpan<bool> isGap, int[] offsets)
    {
        var entries = new short[offsets.Length];
        int known = 0;
        int last = offsets.Length - 1;
        for (int i = 0; i < offsets.Length; i++)
        {
            // Each entry is written at both ends, and kept at one: a branch here would be unpredictable.
            int gap = Unsafe.BitCast<bool, byte>(isGap[offsets[i]]);
            entries[known] = (short)i;
            entries[last] = (short)i;
            known += 1 - gap;
            last -= gap;
        }

        return new PatchSplit(entries, known);
    }
}
