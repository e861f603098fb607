using System.Text.RegularExpressions;

namespace TensorKaczmarz.IO;

/// <summary>A path that may pick one variable of its file, as <c>FILE.mat:NAME</c> does.</summary>
internal readonly partial record struct VariablePath(string File, string? Name)
{
    /// <summary>
    /// A file whose own name holds the colon comes first. Then the part before a colon may be any file that exists.
    /// </summary>
    public static VariablePath ForInput(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (FileFence.PathExists(path))
        {
            return new VariablePath(path, null);
        }

        // The colon of a drive letter is part of the root.
        int root = Path.GetPathRoot(path.AsSpan()).Length;
        for (int colon = path.LastIndexOf(':'); colon > root; colon = path.LastIndexOf(':', colon - 1))
        {
            if (FileFence.FileExists(path[..colon]))
            {
                return new VariablePath(path[..colon], colon == path.Length - 1 ? null : path[(colon + 1)..]);
            }
        }

        return ForOutput(path);
    }

    /// <summary>A file that is yet to be written shows by its ending that it holds variables.</summary>
    public static VariablePath ForOutput(string path)
    {
        // Most paths have no colon but a drive's, and a first match takes milliseconds.
        return path.LastIndexOf(':') > 1 ? SplitAtColon(path) : new VariablePath(path, null);
    }

    private static VariablePath SplitAtColon(string path)
    {
        Match match = FileAndName().Match(path);
        if (!match.Success || FileFence.PathExists(path) || FileEnding().IsMatch(path))
        {
            return new VariablePath(path, null);
        }

        Group name = match.Groups["name"];
        return new VariablePath(match.Groups["file"].Value, name.Length == 0 ? null : name.Value);
    }

    [GeneratedRegex(@"^(?<file>.*\.(mat|npz)(\.gz)?):(?<name>[^/\\]*)$", RegexOptions.IgnoreCase)]
    private static partial Regex FileAndName();

    [GeneratedRegex(@"\.(mat|npz|npy|mtx|nii|png|jpe?g|tiff?|csv|zip|gz)$", RegexOptions.IgnoreCase)]
    private static partial Regex FileEnding();
}
