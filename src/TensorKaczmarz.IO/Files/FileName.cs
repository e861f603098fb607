namespace TensorKaczmarz.IO;

internal static class FileName
{
    /// <summary>Whether a name has this ending, in any case, and with or without <c>.gz</c> after it.</summary>
    public static bool EndsIn(string path, string ending) =>
        path.EndsWith(ending, StringComparison.OrdinalIgnoreCase)
        || path.EndsWith(ending + ".gz", StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether two paths lead to one file, directly or through a link to it.</summary>
    public static bool IsSameFile(string first, string second) =>
        string.Equals(
            Resolved(first),
            Resolved(second),
            OperatingSystem.IsWindows() ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal
        );

    private static string Resolved(string path)
    {
        var file = new FileInfo(path);
        return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }
}
