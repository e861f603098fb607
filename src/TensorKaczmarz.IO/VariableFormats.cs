namespace TensorKaczmarz.IO;

/// <summary>Tells the files that hold named variables apart by their first bytes.</summary>
internal static class VariableFormats
{
    public const int HeadLength = MatHeader.Length;

    /// <summary>Whether the bytes start a file of variables, even one in a form that is refused.</summary>
    public static bool Starts(byte[] head) =>
        !head.AsSpan().StartsWith(NpyArray.Magic)
        && (NpzStore.Starts(head) || MatHeader.Of(head) is not null || MatHeader.WhyNotRead(head) is not null);

    /// <summary>Opens a file for as long as <paramref name="use"/> runs.</summary>
    public static T With<T>(string file, Func<VariableStore, T> use) =>
        InputFile.Read(file, stream =>
        {
            using FileStream? unpacked = stream.CanSeek ? null : Unpacked(stream);
            using VariableStore store = Open(unpacked ?? stream);
            return use(store);
        });

    /// <inheritdoc cref="PickedVariable.From"/>
    public static PickedVariable Pick(VariablePath path, int depth, Func<Variable, bool> fits) =>
        With(path.File, store => PickedVariable.From(store, path, depth, fits));

    public static VariableStore Open(Stream file)
    {
        var head = new byte[Math.Min(HeadLength, file.Length)];
        file.Position = 0;
        file.ReadExactly(head);
        if (NpzStore.Starts(head))
        {
            return new NpzStore(file);
        }

        return MatHeader.Of(head) switch
        {
            { IsHdf5: true } => new Mat73Store(file),
            { } header => new Mat5Store(file, header),
            null => throw new InvalidDataException(
                MatHeader.WhyNotRead(head) ?? "This is not a MATLAB or npz file, and only those hold named variables."
            ),
        };
    }

    // Variables are found by seeking, which gzip does not allow.
    private static FileStream Unpacked(Stream gzip)
    {
        FileStream file = ScratchFile.Open();
        try
        {
            gzip.CopyTo(file);
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }
}
