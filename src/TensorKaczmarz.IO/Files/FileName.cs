namespace TensorKaczmarz.IO;

internal static class FileName
{
    /// <summary>Whether a name has this ending, in any case, and with or without <c>.gz</c> after it.</summary>
    public static bool EndsIn(string path, string ending) =>
        path.EndsWith(ending, StringComparison.OrdinalIgnoreCase)
        || path.EndsWith(ending + ".gz", StringComparison.OrdinalIgnoreCase);
}
