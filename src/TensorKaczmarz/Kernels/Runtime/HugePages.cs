using System.Runtime.InteropServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// Asks Linux to back a large array with 2 MB pages, as NumPy does. Faulting it in 4 kB at a time can take longer than the solve.
/// It is only advice: where it is not taken, nothing else changes.
/// </summary>
internal static unsafe class HugePages
{
    private const nuint PageSize = 2 << 20;
    private const int AdviseHugePage = 14;

    private static readonly delegate* unmanaged<nuint, nuint, int, int> Advise =
        OperatingSystem.IsLinux() && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address)
            ? (delegate* unmanaged<nuint, nuint, int, int>)address
            : null;

    public static T[] Advised<T>(T[] array)
        where T : unmanaged
    {
        nuint size = (nuint)array.Length * (nuint)sizeof(T);
        if (size >= 2 * PageSize && Advise is not null)
        {
            fixed (T* start = array)
            {
                nuint first = ((nuint)start + PageSize - 1) & ~(PageSize - 1);
                _ = Advise(first, ((nuint)start + size - first) & ~(PageSize - 1), AdviseHugePage);
            }
        }

        return array;
    }
}
