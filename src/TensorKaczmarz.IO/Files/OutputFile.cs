using System.Collections.Concurrent;
using System.IO.Compression;

namespace TensorKaczmarz.IO;

/// <summary>
/// An output that appears whole or not at all. Bytes go to a hidden file beside the target, which takes the target's place on
/// <see cref="Commit"/>. Creating one before the work finds an unwritable target early.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private static readonly ConcurrentDictionary<string, bool> Unfinished = new();

    private readonly string target;
    private readonly string? temporary;
    private readonly FileStream file;

    public OutputFile(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        Path = path;
        target = System.IO.Path.GetFullPath(path);
        try
        {
            if (Directory.Exists(target) || System.IO.Path.EndsInDirectorySeparator(target))
            {
                throw new IOException("it is a folder.");
            }

            if (IsDevice(target) || IsDevice(target = Resolve(target)))
            {
                file = new FileStream(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
                return;
            }

            if (File.Exists(target) && new FileInfo(target).IsReadOnly)
            {
                throw new IOException("it is read-only.");
            }

            temporary = System.IO.Path.Join(System.IO.Path.GetDirectoryName(target), $".tkz-{Guid.NewGuid():N}.part");
            Unfinished[temporary] = true;
            file = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, 1 << 16);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Failure(error);
        }
    }

    /// <summary>The target as the caller spelled it.</summary>
    public string Path { get; }

    public static void Write(string path, Action<Stream> write)
    {
        using var output = new OutputFile(path);
        output.Write(write);
        output.Commit();
    }

    /// <summary>Removes what has been written of every unfinished output, for a process that is about to be ended.</summary>
    public static void AbandonAll()
    {
        foreach (string path in Unfinished.Keys.Where(File.Exists))
        {
            File.Delete(path);
        }
    }

    /// <summary>Writes the contents, through gzip if the name ends in <c>.gz</c>.</summary>
    public void Write(Action<Stream> write)
    {
        try
        {
            using (
                GZipStream? gzip = Path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
                    ? new(file, CompressionLevel.Fastest, true)
                    : null
            )
            {
                write(gzip ?? (Stream)file);
            }

            file.Flush(flushToDisk: temporary is not null);
        }
        catch (IOException error) when (error.Message.Contains(temporary ?? target, StringComparison.Ordinal))
        {
            throw Failure(error);
        }
        catch (ArgumentOutOfRangeException error) when (error.ParamName == "value")
        {
            // This is how .NET reports a file that passes the size limit of the process or the file system.
            throw Failure(new IOException("it is larger than the file system or the process allows.", error));
        }
    }

    public void Commit()
    {
        file.Dispose();
        if (temporary is not null)
        {
            if (!OperatingSystem.IsWindows() && File.Exists(target))
            {
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
            }

            File.Move(temporary, target, overwrite: true);
        }
    }

    public void Dispose()
    {
        try
        {
            file.Dispose();
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            // The buffer of an abandoned output could not be flushed either. The first failure is the one reported.
        }

        if (temporary is not null)
        {
            File.Delete(temporary);
            Unfinished.TryRemove(temporary, out _);
        }
    }

    // Renaming over a device would replace it, so devices are written in place.
    private static bool IsDevice(string path) =>
        (path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal))
        || path.StartsWith("/proc/", StringComparison.Ordinal);

    private static string Resolve(string path) =>
        new FileInfo(path).LinkTarget is null ? path : File.ResolveLinkTarget(path, returnFinalTarget: true)!.FullName;

    private IOException Failure(Exception error) =>
        new(
            $"Cannot write {Path}: "
                + error switch
                {
                    DirectoryNotFoundException => "its folder does not exist.",
                    UnauthorizedAccessException => "permission was denied.",
                    _ => error.Message.Replace($" : '{temporary ?? target}'", ".", StringComparison.Ordinal),
                },
            error
        );
}
