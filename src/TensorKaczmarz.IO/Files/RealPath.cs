namespace TensorKaczmarz.IO;

/// <summary>Where a path leads once every link along it has been followed. The file need not exist.</summary>
internal static class RealPath
{
    private const int MostLinks = 64;

    public static bool AreSame(string left, string right)
    {
        bool ignoresCase = OperatingSystem.IsWindows() || OperatingSystem.IsMacOS();
        return string.Equals(Of(left), Of(right), ignoresCase ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal);
    }

    public static string Of(string path)
    {
        int links = 0;
        return Follow("", Path.GetFullPath(path), ref links);
    }

    // A link's ".." climbs from the folder that really holds the link, so each step is settled before the next.
    private static string Follow(string folder, string path, ref int links)
    {
        string root = Path.GetPathRoot(path) ?? "";
        string reached = root == "" ? folder : root;
        foreach (string step in path[root.Length..].Split([Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar]))
        {
            string next = Path.GetFullPath(Path.Join(reached, step));
            string? target = step == "" ? null : new FileInfo(next).LinkTarget;
            if (target is null)
            {
                reached = Path.TrimEndingDirectorySeparator(next);
                continue;
            }

            links++;
            if (links > MostLinks)
            {
                throw new IOException($"{next} is one of too many links, which may lead round in a circle.");
            }

            reached = Follow(reached, target, ref links);
        }

        return reached;
    }
}
