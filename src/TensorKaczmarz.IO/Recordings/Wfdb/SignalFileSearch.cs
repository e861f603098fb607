namespace TensorKaczmarz.IO;

/// <summary>Finds a signal file, but only in its header's folder: a header must not bring other files into an output.</summary>
internal static class SignalFileSearch
{
    public static string Find(string headerPath, string fileName)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(headerPath))!;
        string name = fileName.Replace('\\', '/');
        string outside = $"The signal file '{TextDecoding.Excerpt(fileName)}' is not in the header's folder. Copy it there.";
        if (name.Any(char.IsControl) || Path.IsPathRooted(name) || name.Split('/').Contains(".."))
        {
            throw new InvalidDataException(outside);
        }

        // A header that is a link may have its signal files beside its target.
        string[] folders = [RealPath.Of(folder), Path.GetDirectoryName(RealPath.Of(headerPath))!];
        string? path = folders
            .Select(place => Path.Join(place, name))
            .SelectMany(plain => (string[])[plain, plain + ".gz"])
            .FirstOrDefault(candidate => File.Exists(FileFence.Resolve(candidate)));
        if (path is null)
        {
            throw new InvalidDataException($"The signal file '{TextDecoding.Excerpt(fileName)}' is not beside the header.");
        }

        if (!folders.Any(place => IsWithin(place, RealPath.Of(path))))
        {
            throw new InvalidDataException(outside);
        }

        return path;
    }

    private static bool IsWithin(string folder, string path)
    {
        string relative = Path.GetRelativePath(folder, path);
        return !Path.IsPathRooted(relative) && relative.Split('/', '\\')[0] != "..";
    }
}
