using TensorKaczmarz.IO;

namespace TensorKaczmarz.Jobs;

/// <summary>The inputs of a <see cref="RestoreJob"/>, each with its output, as plain data.</summary>
/// <param name="items">In the order of the inputs.</param>
/// <param name="folder">The folder in which each input keeps its name, or null if the output is one file.</param>
public sealed class Batch(IReadOnlyList<BatchItem> items, string? folder)
{
    /// <summary>In the order of the inputs. Variables of one file share an output, so run those one after another.</summary>
    public IReadOnlyList<BatchItem> Items { get; } = items;

    /// <summary>The folder in which each input keeps its name, or null if the output is one file.</summary>
    public string? Folder { get; } = folder;

    /// <summary>Creates the <see cref="Folder"/>, if there is one and it does not exist yet.</summary>
    public void CreateFolder()
    {
        if (Folder is not null)
        {
            Directory.CreateDirectory(FileFence.Resolve(Folder));
        }
    }

    /// <summary>
    /// Whether an item's output exists and is no older than its input, whatever settings wrote it. One variable of a file,
    /// or an output that is the input itself, never counts, since its age does not tell what has been restored.
    /// </summary>
    public static bool IsFinished(BatchItem item)
    {
        ArgumentNullException.ThrowIfNull(item);
        string input = FileOf(item.Input);
        VariablePath output = VariablePath.ForOutput(item.Output);
        bool namesVariable = input != item.Input || output.Name is not null;
        if (namesVariable || !FileFence.FileExists(input) || !FileFence.FileExists(output.File))
        {
            return false;
        }

        if (OutputFile.WouldReplace(output.File, input))
        {
            return false;
        }

        // A link has a time of its own. No output is empty, but a device or a file that a shell has just made is.
        var written = new FileInfo(RealPath.Of(output.File));
        return written is { Exists: true, Length: > 0 }
            && written.LastWriteTimeUtc >= File.GetLastWriteTimeUtc(RealPath.Of(input));
    }

    /// <exception cref="ArgumentException">An output would replace an input, or another output.</exception>
    internal static Batch Plan(IReadOnlyList<string> inputs, string output)
    {
        FileFence.Require(output);
        if (inputs is [string only] && !Directory.Exists(output) && !Path.EndsInDirectorySeparator(output))
        {
            return new Batch([new BatchItem(only, output)], folder: null);
        }

        BatchItem[] items = [.. inputs.Select(input => new BatchItem(input, Path.Join(output, NameFor(input))))];
        RequireFolder(output, items);
        RequireOwnOutputs(items);
        return new Batch(items, output);
    }

    private static string FileOf(string input) => VariableFile.FileOf(input);

    // WFDB is not written. A variable's name stays on its file's, so that several of one file end up in one.
    private static string NameFor(string input)
    {
        string file = FileOf(input);
        string name = Path.GetFileName(Path.TrimEndingDirectorySeparator(file));
        bool isWfdb = name.EndsWith(".hea", StringComparison.OrdinalIgnoreCase);
        return isWfdb ? Path.ChangeExtension(name, ".edf") : name + input[file.Length..];
    }

    // Forgetting the folder after -o makes the first input the output, and "-o clean.png" is as likely a slip.
    private static void RequireFolder(string output, BatchItem[] items)
    {
        if (Directory.Exists(output) || Path.EndsInDirectorySeparator(output))
        {
            return;
        }

        string ending = Path.GetExtension(output);
        bool isNamedAsFile =
            ending != "" && items.Any(item => FileOf(item.Output).EndsWith(ending, StringComparison.OrdinalIgnoreCase));
        if (File.Exists(output) || isNamedAsFile)
        {
            throw new ArgumentException($"With {items.Length} inputs the output is a folder, and '{output}' names a file.");
        }
    }

    private static void RequireOwnOutputs(BatchItem[] items)
    {
        StringComparer names = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        Dictionary<string, BatchItem> owners = new(names);
        ILookup<string, string> inputs = items.Select(item => FileOf(item.Input)).ToLookup(FinalName, names);
        foreach (BatchItem item in items)
        {
            string file = FileOf(item.Output);
            if (inputs[FinalName(file)].FirstOrDefault(input => OutputFile.WouldReplace(file, input)) is string input)
            {
                throw new ArgumentException($"{file} would replace the input {input}. Give another folder.");
            }

            if (!owners.TryAdd(file, item) && !AreVariablesOfOneFile(owners[file].Input, item.Input))
            {
                throw new ArgumentException(
                    $"{owners[file].Input} and {item.Input} would both be written as {file}. Give each a folder of its own."
                );
            }
        }
    }

    // Two paths can lead to one file only if the files at the ends of their links have one name.
    private static string FinalName(string path)
    {
        FileSystemInfo? target = FileFence.FileExists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true) : null;
        return target?.Name ?? Path.GetFileName(path);
    }

    private static bool AreVariablesOfOneFile(string first, string second) => first != second && FileOf(first) == FileOf(second);
}
