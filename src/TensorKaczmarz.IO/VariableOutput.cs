namespace TensorKaczmarz.IO;

/// <summary>
/// A variable that is to be written as <c>FILE.mat:NAME</c> or <c>FILE.npz:NAME</c>, and what becomes of the others. A file that
/// exists keeps its own. A new one gets those of the file that the values were read from, if it is of the same format.
/// </summary>
internal sealed class VariableOutput
{
    private const string DefaultName = "X";

    private readonly VariablePath path;
    private readonly PickedVariable? source;
    private readonly bool isMatlab;

    // The variables of the file that is there now; null if there is none.
    private readonly string[]? existing;

    /// <summary>Refuses whatever would lose a variable, so it can be called before the work.</summary>
    /// <param name="output">A path for which <see cref="IsNamedBy"/> holds.</param>
    /// <param name="source">The variable that the values are a new version of.</param>
    /// <param name="isSparse">Whether the values are a sparse matrix.</param>
    public VariableOutput(string output, PickedVariable? source = null, bool isSparse = false)
    {
        path = VariablePath.ForOutput(output);
        this.source = source;
        isMatlab = FileName.EndsIn(path.File, ".mat");
        Name = ChooseName(isSparse);
        existing = HoldsVariables(path.File) ? ReadExisting() : null;

        bool isUnnamed = path.Name is null && source is null && Name == DefaultName;
        if (isUnnamed && existing is { Length: > 1 } && existing.Contains(Name))
        {
            throw new ArgumentException(
                $"{path.File} already holds a variable {Name} among others. To replace it, write to {path.File}:{Name}."
            );
        }
    }

    public string Name { get; }

    public static bool IsNamedBy(string output)
    {
        string file = VariablePath.ForOutput(output).File;
        return FileName.EndsIn(file, ".mat") || FileName.EndsIn(file, ".npz");
    }

    /// <summary>Adds the note on the variables beside <paramref name="source"/> that an output does not hold.</summary>
    public static void NoteDropped(PickedVariable? source, IEnumerable<string> kept, List<string> notes)
    {
        string[] dropped = [.. (source?.AllNames ?? []).Except(kept).Where(name => name != source!.Name)];
        if (dropped.Length > 0)
        {
            notes.Add($"Dropped {Others(dropped.Length)} of {source!.File} from the output: {Variable.Several(dropped)}.");
        }
    }

    /// <summary>Refuses an array that is too large for the format, as one from version 7.3 may be.</summary>
    public void RequireFit(NpyArray array)
    {
        if (isMatlab)
        {
            Mat5Writer.RequireFit((long)array.Values.Length * array.Type.Size);
        }
    }

    public void Write(Stream stream, VariableValues values, bool compress, List<string> notes)
    {
        bool sourceHasOthers = source is not null && source.AllNames.Any(name => name != Name) && HoldsVariables(source.File);
        string? olderFile = sourceHasOthers ? source!.File : null;
        if (existing is not null)
        {
            olderFile = path.File;
        }

        string[] kept = olderFile is null
            ? WriteAmong(null, stream, values, compress, notes)
            : VariableFormats.With(olderFile, older => WriteAmong(older, stream, values, compress, notes));
        if (source is not null && path.Name is null && Name != source.Name)
        {
            notes.Add($"The output cannot have a variable named '{source.Name}', so the values were written as {Name}.");
        }

        bool isInPlace = source is not null && FileName.IsSameFile(source.File, path.File);
        if (existing is not null && kept.Length > 0 && !isInPlace)
        {
            string action = existing.Contains(Name) ? $"Replaced {Name} in" : $"Added {Name} to";
            notes.Add($"{action} {path.File}, and kept its {Others(kept.Length)}.");
        }

        NoteDropped(source, kept, notes);
    }

    private static string Others(int count) => Phrases.Count(count, "other variable");

    private static bool HoldsVariables(string file) =>
        new FileInfo(FileFence.Resolve(file)) is { Exists: true, Length: > 0 }
        && VariableFormats.Starts(InputFile.Head(file, VariableFormats.HeadLength));

    private string ChooseName(bool isSparse)
    {
        if (isSparse && !isMatlab)
        {
            if (path.Name is not (null or ScipySparse.Name))
            {
                throw new ArgumentException(
                    $"SciPy's sparse matrices have no names, so write to {path.File} without ':{path.Name}'."
                );
            }

            return ScipySparse.Name;
        }

        string name = path.Name ?? source?.Name ?? DefaultName;
        if (!isMatlab || Mat5Writer.IsName(name))
        {
            return name;
        }

        if (path.Name is not null)
        {
            throw new ArgumentException(
                $"'{name}' is no name for MATLAB, which takes a letter and then up to 62 letters, digits or _."
            );
        }

        // A name that was made up must not take the place of another variable.
        string free = Mat5Writer.ToName(name);
        for (int number = 2; source!.AllNames.Contains(free); number++)
        {
            free = Mat5Writer.ToName($"x{number}_{name}");
        }

        return free;
    }

    private bool CanKeep(VariableStore older) => isMatlab ? older is Mat5Store : older is NpzStore;

    private string[] ReadExisting()
    {
        const string Advice = "Give the output another name.";
        try
        {
            return VariableFormats.With(path.File, older =>
            {
                string[] names = [.. older.Variables.Select(variable => variable.Name).Distinct()];
                string[] others = [.. names.Where(name => name != Name)];
                if (others.Length > 0 && !CanKeep(older))
                {
                    string form = older is Mat73Store ? "version 7.3, which is not written" : $"the {older.Format} format";
                    throw new ArgumentException(
                        $"Writing {path.File} would lose its {Others(others.Length)} ({Variable.Several(others)}), "
                            + $"since it is in {form}. {Advice}"
                    );
                }

                return names;
            });
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException(
                $"The output exists, and its variables could not be kept. {Advice} {error.Message}", error
            );
        }
    }

    /// <returns>The names of the variables that were kept.</returns>
    private string[] WriteAmong(VariableStore? older, Stream stream, VariableValues values, bool compress, List<string> notes)
    {
        if (isMatlab)
        {
            Mat5Writer.Write(stream, Name, values, older as Mat5Store, compress, notes);
        }
        else
        {
            NpzWriter.Write(stream, Name, values, older as NpzStore, compress, notes);
        }

        return older is not null && CanKeep(older) ? [.. older.Variables.Select(kept => kept.Name).Except([Name])] : [];
    }
}
