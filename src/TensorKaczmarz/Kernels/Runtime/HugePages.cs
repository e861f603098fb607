using System.Runtime.InteropServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// Asks Linux to back a large array with 2 MB pages, as NumPy does. Faulting it in 4 kB at a time can take longer than the solve.
/// It is only advice: where it is not taken, nothing else changes.
/// </summary>
internal static unsafe class HugePages
{
    private const nuint PageSize = 2 << 20;

    // MADV_HUGEPAGE
    private const int AdviseHugePage = 14;

    private static readonly delegate* unmanaged<nuint, nuint, int, int> Advise =
        (delegate* unmanaged<nuint, nuint, int, int>)FindMadvise();

    public static T[] Advised<T>(T[] array)
        where T : unmanaged
    {
        // Two pages' worth holds a whole page, wherever it starts.
        nuint size = (nuint)array.Length * (nuint)sizeof(T);
        if (size < 2 * PageSize || Advise is null)
        {
            return array;
        }

        fixed (T* start = array)
        {
            nuint first = RoundDownToPage((nuint)start + PageSize - 1);
            nuint end = RoundDownToPage((nuint)start + size);
            _ = Advise(first, end - first, AdviseHugePage);
        }

        return array;
    }

    private static nuint RoundDownToPage(nuint address) => address & ~(PageSize - 1);

    // Zero where there is none.
    private static nint FindMadvise()
    {
        if (!OperatingSystem.IsLinux())
        {
            return 0;
        }

        bool found = NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address);
        return found ? address : 0;
    }
}
