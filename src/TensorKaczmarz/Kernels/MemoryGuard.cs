using System.Globalization;

namespace TensorKaczmarz.Kernels;

/// <summary>Refuses an array that cannot fit, before the attempt takes the process down.</summary>
internal static class MemoryGuard
{
    private const double AlwaysFits = 1 << 22;

    /// <exception cref="InsufficientMemoryException">The values exceed the machine's memory or one .NET array.</exception>
    public static void Require(double values, string what)
    {
        if (values <= AlwaysFits)
        {
            return;
        }

        double limit = Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, (double)Array.MaxLength * sizeof(double));
        if (values * sizeof(double) > limit)
        {
            throw new InsufficientMemoryException(string.Create(
                CultureInfo.InvariantCulture,
                $"{what} needs {values * sizeof(double) / 1e9:#,0.##} GB, and the limit here is {limit / 1e9:#,0.##} GB."));
        }
    }
}
