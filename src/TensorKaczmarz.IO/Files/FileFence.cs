namespace TensorKaczmarz.IO;

/// <summary>
/// Keeps every file that is opened under one folder, for work that somebody else asked for. The fence follows the flow of
/// control into tasks and threads. Where none was entered, every path is allowed.
/// </summary>
internal static class FileFence
{
    private const string PartEnding = ".part";
    private const int GuidLength = 32;

    private static readonly AsyncLocal<Fence?> Current = new();

    /// <summary>The folder with its links followed, or null outside any fence.</summary>
    public static string? Root => Current.Value?.Root;

    /// <summary>Holds until it is disposed. A view opens its file for each cursor, so read it before then.</summary>
    /// <param name="root">A folder that exists.</param>
    /// <param name="tag">Letters, digits, - and _, which mark the unfinished files for <see cref="RemoveLeftovers"/>.</param>
    public static IDisposable Enter(string root, string tag)
    {
        ArgumentException.ThrowIfNullOrEmpty(root);
        RequireTag(tag);
        string realRoot = Resolve(root);
        if (!Directory.Exists(realRoot))
        {
            throw new DirectoryNotFoundException($"{root}: there is no such folder.");
        }

        var fence = new Fence(RealPath.Of(realRoot), tag, Current.Value);
        Current.Value = fence;
        return fence;
    }

    /// <exception cref="UnauthorizedAccessException">The path leads out of the root, or to a device.</exception>
    public static void Require(string path) => Resolve(path);

    public static bool Allows(string path) => TryResolve(path) is not null;

    /// <summary>Whatever lies outside does not exist.</summary>
    public static bool FileExists(string path) => File.Exists(TryResolve(path));

    /// <inheritdoc cref="FileExists"/>
    public static bool PathExists(string path) => Path.Exists(TryResolve(path));

    /// <summary>The path to open. Under a fence it has no link and no "..", so the system cannot read it another way.</summary>
    /// <inheritdoc cref="Require" path="/exception"/>
    public static string Resolve(string path)
    {
        string? real = TryResolve(path);
        if (real is null)
        {
            throw Outside(path);
        }

        return real;
    }

    /// <summary>Asks Linux where an open file is, since a link may have been swapped in after its path was checked.</summary>
    /// <remarks>A file that is refused is closed.</remarks>
    public static void RequireOpened(FileStream file, string path)
    {
        if (Root is not string root || !OperatingSystem.IsLinux())
        {
            return;
        }

        string handle = $"/proc/self/fd/{file.SafeFileHandle.DangerousGetHandle()}";
        if (new FileInfo(handle).LinkTarget is string opened && IsUnder(root, opened) && !Devices.IsSpecialFile(handle))
        {
            return;
        }

        file.Dispose();
        throw Outside(path);
    }

    /// <summary>A new name for a hidden, unfinished file.</summary>
    public static string NewPartName() => $"{PartPrefix(Current.Value?.Tag)}{Guid.NewGuid():N}{PartEnding}";

    /// <summary>Deletes the unfinished files that a killed process left in one folder, if that exists.</summary>
    public static void RemoveLeftovers(string folder, string tag)
    {
        RequireTag(tag);
        string real = Resolve(folder);
        if (!Directory.Exists(real))
        {
            return;
        }

        // One tag may be the start of another, and the length tells them apart.
        string prefix = PartPrefix(tag);
        int length = prefix.Length + GuidLength + PartEnding.Length;
        string[] parts = Directory.GetFiles(real, $"{prefix}*{PartEnding}");
        foreach (string part in parts.Where(part => Path.GetFileName(part).Length == length))
        {
            File.Delete(part);
        }
    }

    private static string PartPrefix(string? tag) => tag is null ? ".tkz-" : $".tkz-{tag}-";

    private static UnauthorizedAccessException Outside(string path) => new($"{path} is outside the worker's root.");

    private static void RequireTag(string tag)
    {
        ArgumentException.ThrowIfNullOrEmpty(tag);
        if (!tag.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_'))
        {
            throw new ArgumentException($"A tag is made of letters, digits, - and _, and '{tag}' is not.", nameof(tag));
        }
    }

    private static string? TryResolve(string path)
    {
        if (Root is not string root)
        {
            return path;
        }

        string real;
        try
        {
            real = RealPath.Of(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // Why a path cannot be followed would tell what lies along it.
            return null;
        }

        if (!IsUnder(root, real) || Devices.IsNamed(real) || Devices.IsSpecialFile(real))
        {
            return null;
        }

        return Path.EndsInDirectorySeparator(path) ? AsFolder(real) : real;
    }

    private static bool IsUnder(string root, string real) =>
        AsFolder(real).StartsWith(
            AsFolder(root),
            OperatingSystem.IsWindows() ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal
        );

    private static string AsFolder(string path) =>
        Path.EndsInDirectorySeparator(path) ? path : path + Path.DirectorySeparatorChar;

    private sealed record Fence(string Root, string Tag, Fence? Outer) : IDisposable
    {
        public void Dispose() => Current.Value = Outer;
    }
}
