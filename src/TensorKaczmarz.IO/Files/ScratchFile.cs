namespace TensorKaczmarz.IO;

/// <summary>A file that goes when it is closed.</summary>
internal static class ScratchFile
{
    /// <param name="folder">Null for the root of the fence, or outside any for the temporary folder.</param>
    public static FileStream Open(string? folder = null)
    {
        string path = Path.Join(folder ?? FileFence.Root ?? Path.GetTempPath(), FileFence.NewPartName());
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = FileShare.Delete,
            BufferSize = Buffers.Length,
            Options = FileOptions.DeleteOnClose,
        };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        var scratch = new FileStream(FileFence.Resolve(path), options);
        FileFence.RequireOpened(scratch, path);

        // Without a name, it cannot outlive even a process that is killed.
        File.Delete(scratch.Name);
        return scratch;
    }
}
