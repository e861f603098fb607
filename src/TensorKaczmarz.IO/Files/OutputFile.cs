using System.Collections.Concurrent;
using System.IO.Compression;
using Paths = System.IO.Path;

namespace TensorKaczmarz.IO;

/// <summary>
/// An output that appears whole or not at all. Bytes go to a hidden file beside the target, which takes the target's place on
/// <see cref="Commit"/>. Creating one before the work finds an unwritable target early.
/// </summary>
public sealed class OutputFile : IDisposable
{
    private static readonly ConcurrentDictionary<string, bool> Unfinished = new();

    private readonly string fileName;
    private readonly string target;
    private readonly string? temporary;
    private readonly FileStream file;

    /// <summary>Opens an output. A link is followed, and a device such as <c>/dev/stdout</c> is written in place.</summary>
    /// <param name="path">
    /// The target. For an array it may name a variable, as <c>FILE.mat:NAME</c> or <c>FILE.npz:NAME</c>.
    /// </param>
    /// <exception cref="IOException">The target cannot be written; the message says why.</exception>
    public OutputFile(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        Path = path;
        fileName = VariablePath.ForOutput(path).File;
        target = Paths.GetFullPath(FileFence.Resolve(fileName));
        try
        {
            RequireNotFolder(target);

            // A fence has followed the links, and one that has appeared since must not be.
            if (FileFence.Root is null && !Devices.IsNamed(target))
            {
                target = FollowLinks(target);
            }

            // Renaming over a device would replace it.
            if (Devices.IsNamed(target))
            {
                file = new FileStream(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
                return;
            }

            RequireNotReadOnly(target);
            temporary = Paths.Join(Paths.GetDirectoryName(target), FileFence.NewPartName());
            Unfinished[temporary] = true;
            file = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, Buffers.Length);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Failure(error);
        }

        RequireWithinFence();
    }

    /// <summary>The target as the caller spelled it.</summary>
    public string Path { get; }

    private string OpenedPath => temporary ?? target;

    /// <summary>Removes what has been written of every unfinished output, for a process that is about to be ended.</summary>
    public static void AbandonAll()
    {
        foreach (string path in Unfinished.Keys.Where(File.Exists))
        {
            File.Delete(path);
        }
    }

    /// <summary>Whether writing to one path would replace the file at another, once all links in both are followed.</summary>
    public static bool WouldReplace(string outputPath, string otherPath)
    {
        ArgumentException.ThrowIfNullOrEmpty(outputPath);
        ArgumentException.ThrowIfNullOrEmpty(otherPath);
        return FileFence.Allows(outputPath) && FileFence.Allows(otherPath) && RealPath.AreSame(outputPath, otherPath);
    }

    /// <summary>Writes the contents, through gzip if the name ends in <c>.gz</c>.</summary>
    /// <param name="write">Writes to the stream that it is given, and leaves it open.</param>
    public void Write(Action<Stream> write)
    {
        ArgumentNullException.ThrowIfNull(write);
        if (fileName != Path)
        {
            throw new ArgumentException($"{Path} names a variable of {fileName}, and only an array can be written as one.");
        }

        WriteArray(write);
    }

    /// <summary>Puts what has been written in the target's place. A file that it replaces passes on its Unix mode.</summary>
    public void Commit()
    {
        RequireWithinFence();
        file.Dispose();
        if (temporary is null)
        {
            return;
        }

        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
        }

        File.Move(temporary, target, overwrite: true);
    }

    /// <summary>Closes the output. Unless it was committed, what was written is removed and the target stays as it was.</summary>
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

    /// <summary>Opens, writes and commits in one step.</summary>
    internal static void Write(string path, Action<Stream> write)
    {
        using var output = new OutputFile(path);
        output.Write(write);
        output.Commit();
    }

    /// <summary>
    /// As <see cref="Write(Action{Stream})"/>, for a writer that keeps the other variables if the path names one.
    /// </summary>
    internal void WriteArray(Action<Stream> write)
    {
        try
        {
            WriteContents(write);
            file.Flush(flushToDisk: temporary is not null);
        }
        catch (IOException error) when (error.Message.Contains(OpenedPath, StringComparison.Ordinal))
        {
            throw Failure(error);
        }
        catch (ArgumentOutOfRangeException error) when (error.ParamName == "value")
        {
            // This is how .NET reports a file that passes the size limit of the process or the file system.
            throw Failure(new IOException("it is larger than the file system or the process allows.", error));
        }
    }

    /// <summary>A file that goes when it is closed. It lies beside the target, as the temporary folder may be memory.</summary>
    internal FileStream OpenScratch() => ScratchFile.Open(Paths.GetDirectoryName(temporary));

    private static void RequireNotFolder(string path)
    {
        if (Directory.Exists(path) || Paths.EndsInDirectorySeparator(path))
        {
            throw new IOException("it is a folder.");
        }
    }

    private static void RequireNotReadOnly(string path)
    {
        if (File.Exists(path) && new FileInfo(path).IsReadOnly)
        {
            throw new IOException("it is read-only.");
        }
    }

    private static string FollowLinks(string path)
    {
        if (new FileInfo(path).LinkTarget is null)
        {
            return path;
        }

        return File.ResolveLinkTarget(path, returnFinalTarget: true)!.FullName;
    }

    private void RequireWithinFence()
    {
        try
        {
            FileFence.RequireOpened(file, fileName);
            FileFence.Require(fileName);
        }
        catch (UnauthorizedAccessException)
        {
            Dispose();
            throw;
        }
    }

    private void WriteContents(Action<Stream> write)
    {
        if (fileName.EndsWith(".gz", StringComparison.OrdinalIgnoreCase))
        {
            using var gzip = new GZipStream(file, CompressionLevel.Fastest, leaveOpen: true);
            write(gzip);
        }
        else
        {
            write(file);
        }
    }

    private IOException Failure(Exception error)
    {
        string cause = error switch
        {
            DirectoryNotFoundException => "its folder does not exist.",
            UnauthorizedAccessException => "permission was denied.",
            _ => error.Message.Replace($" : '{OpenedPath}'", ".", StringComparison.Ordinal),
        };
        return new IOException($"Cannot write {Path}: {cause}", error);
    }
}
