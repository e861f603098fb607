using System.IO.Hashing;
using System.Text;
using System.Text.RegularExpressions;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Jobs;

/// <summary>The files that requests work on: those under a worker's root, or for this process any at all.</summary>
internal sealed class Storage
{
    private readonly string? root;

    private Storage(string? root) => this.root = root;

    public static Storage Unfenced { get; } = new(root: null);

    /// <exception cref="DirectoryNotFoundException">There is no such folder.</exception>
    public static Storage Under(string root)
    {
        ArgumentException.ThrowIfNullOrEmpty(root);
        if (!Directory.Exists(root))
        {
            throw new DirectoryNotFoundException($"The root must be a folder, and there is none at {root}.");
        }

        return new Storage(RealPath.Of(root));
    }

    /// <summary>Runs a request. A fault of its input becomes a refusal that names the file.</summary>
    /// <param name="request">The request.</param>
    /// <param name="isRetry">Whether a worker may have died at it, and left an unfinished file.</param>
    /// <param name="token">Stops it.</param>
    public Message Answer(WorkRequest request, bool isRetry, CancellationToken token)
    {
        string? target = request.Target();
        string tag = Convert.ToHexString(XxHash64.Hash(Encoding.UTF8.GetBytes(target ?? "")));
        try
        {
            using IDisposable? fence = root is null ? null : FileFence.Enter(root, tag);
            using IDisposable watching = FileCancellation.Watch(token);
            if (target is not null && (isRetry || request.IsRerun()))
            {
                RemoveLeftovers(target, tag);
            }

            return request.Run(this, token);
        }
        catch (Exception error) when (Refusals.IsRefusal(error))
        {
            string cause = CauseOf(error);
            bool namesFile = request.Subject() is not string file || cause.StartsWith(file, StringComparison.Ordinal);
            return Message.Refusal(namesFile ? cause : $"{request.Subject()}: {cause}");
        }
    }

    /// <summary>Where a caller's path leads. This checks nothing: the fence does, when the file is opened.</summary>
    public string Resolve(string path) => root is null ? path : Path.Combine(root, path);

    /// <summary>The reverse of <see cref="Resolve"/>.</summary>
    public string Unresolve(string path) =>
        root is not null && path.StartsWith(Prefix(root), StringComparison.Ordinal) ? path[Prefix(root).Length..] : path;

    /// <summary>A text whose paths are as the caller gave them.</summary>
    public string AsCallerSees(string text) =>
        root is null ? text : Regex.Replace(text, $@"(?<=^|[\s'(]){Regex.Escape(Prefix(root))}", "");

    public string CauseOf(Exception error) => AsCallerSees(Refusals.MessageOf(error));

    /// <summary>Replaces each name that has * or ? with those that match, since the caller may not see these files.</summary>
    public string[] Expand(IEnumerable<string> paths) => [.. paths.SelectMany(Expand)];

    private static string Prefix(string folder) =>
        Path.EndsInDirectorySeparator(folder) ? folder : folder + Path.DirectorySeparatorChar;

    private IEnumerable<string> Expand(string path)
    {
        string pattern = Path.GetFileName(path);
        if (!pattern.AsSpan().ContainsAny('*', '?') || FileFence.FileExists(Resolve(path)))
        {
            return [path];
        }

        string folder = Path.GetDirectoryName(path) ?? "";
        string realFolder = FileFence.Resolve(Resolve(folder == "" ? "." : folder));
        string[] matches = Directory.Exists(realFolder) ? Directory.GetFiles(realFolder, pattern, new EnumerationOptions()) : [];
        if (matches is [])
        {
            throw new FileNotFoundException($"{path}: no file matches this.");
        }

        return matches.Select(match => Path.Join(folder, Path.GetFileName(match))).Order(StringComparer.Ordinal);
    }

    private void RemoveLeftovers(string target, string tag)
    {
        string file = VariablePath.ForOutput(Resolve(target)).File;
        if (FileFence.Allows(file) && Path.GetDirectoryName(RealPath.Of(file)) is string folder)
        {
            FileFence.RemoveLeftovers(folder, tag);
        }
    }
}
