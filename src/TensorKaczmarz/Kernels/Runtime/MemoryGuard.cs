using System.Globalization;

namespace TensorKaczmarz.Kernels;

/// <summary>Refuses an array that cannot fit, before the attempt takes the process down.</summary>
internal static class MemoryGuard
{
    // So few doubles (32 MB) pass without the cost of asking the runtime.
    private const double AlwaysFits = 1 << 22;

    /// <summary>Whether so many doubles, in one array, fit beside <paramref name="copies"/> − 1 more like it.</summary>
    public static bool Fits(double values, double copies = 1)
    {
        double total = values * copies;
        if (total <= AlwaysFits)
        {
            return true;
        }

        return values <= Array.MaxLength && total * sizeof(double) <= Available;
    }

    private static double Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <exception cref="InsufficientMemoryException">The values exceed the machine's memory or one .NET array.</exception>
    public static void Require(double values, string what, string advice = "", double copies = 1)
    {
        if (Fits(values, copies))
        {
            return;
        }

        double needed = values * copies * sizeof(double);
        double largestArray = (double)Array.MaxLength * sizeof(double);
        string limit =
            needed > Available
                ? $"this machine has {Gigabytes(Available)}"
                : $"one array holds at most {Gigabytes(largestArray)}";
        throw new InsufficientMemoryException($"{what} needs {Gigabytes(needed)}, and {limit}. {advice}".TrimEnd());
    }

    private static string Gigabytes(double bytes) => string.Create(CultureInfo.InvariantCulture, $"{bytes / 1e9:#,0.##} GB");
}
