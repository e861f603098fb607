using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TensorKaczmarz.Kernels;

/// <summary>Arena memory read as single precision.</summary>
internal readonly struct FloatBuffer(ArraySegment<double> storage)
{
    public Span<float> Span
    {
        [MethodImpl(Simd.Inline)]
        get => MemoryMarshal.Cast<double, float>(storage.AsSpan());
    }
}
