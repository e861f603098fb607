using System.Globalization;

namespace TensorKaczmarz.Kernels;

/// <summary>Refuses an array that cannot fit, before the attempt takes the process down.</summary>
internal static class MemoryGuard
{
    private const double AlwaysFits = 1 << 22;

    /// <summary>Whether so many doubles, in one array, fit beside <paramref name="copies"/> − 1 more like it.</summary>
    public static bool Fits(double values, double copies = 1) =>
        values * copies <= AlwaysFits || (values <= Array.MaxLength && values * copies * sizeof(double) <= Available);

    private static double Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <exception cref="InsufficientMemoryException">The values exceed the machine's memory or one .NET array.</exception>
    public static void Require(double values, string what, string advice = "", double copies = 1)
    {
        if (!Fits(values, copies))
        {
            double needed = values * copies * sizeof(double);
            string limit =
                needed > Available
                    ? $"this machine has {Gigabytes(Available)}"
                    : $"one array holds at most {Gigabytes(Array.MaxLength * 8.0)}";
            throw new InsufficientMemoryException($"{what} needs {Gigabytes(needed)}, and {limit}. {advice}".TrimEnd());
        }
    }

    private static string Gigabytes(double bytes) => string.Create(CultureInfo.InvariantCulture, $"{bytes / 1e9:#,0.##} GB");
}
