namespace TensorKaczmarz.IO;

/// <summary>The variable that a path named, or the only one that fits, with its values.</summary>
internal sealed record PickedVariable(string File, string Format, string Name, VariableValues Values, IReadOnlyList<string> Notes)
{
    /// <summary>The names of all the file's variables, as it was when it was read.</summary>
    public required IReadOnlyList<string> AllNames { get; init; }

    /// <param name="store">The open file.</param>
    /// <param name="path">Its path, and the name that was given, if any.</param>
    /// <param name="depth">The frontal slices that the columns of a sparse matrix are folded into.</param>
    /// <param name="fits">Whether the caller can use a variable. It only guides the guess.</param>
    public static PickedVariable From(VariableStore store, VariablePath path, int depth, Func<Variable, bool> fits)
    {
        Variable variable = path.Name is null ? Guess(store, path.File, fits) : Find(store, path.Name);
        VariableValues values = Read(variable, depth);
        List<string> notes = [.. values.Notes.Select(note => $"{path.File}:{variable.Name}: {note}")];
        bool hadOthers = store.Variables.Any(other => other.Name != variable.Name);
        if (path.Name is null && hadOthers)
        {
            notes.Insert(0, $"No variable of {path.File} was named, so {variable} was taken: no other fits.");
        }

        return new PickedVariable(path.File, store.Format, variable.Name, values, notes)
        {
            AllNames = [.. store.Variables.Select(other => other.Name)],
        };
    }

    private static VariableValues Read(Variable variable, int depth)
    {
        if (!variable.IsReadable)
        {
            throw new InvalidDataException($"The variable {variable} cannot be read. {WhyNot(variable)}");
        }

        try
        {
            return variable.Read!(depth);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException($"The variable {variable} cannot be read. {error.Message}", error);
        }
    }

    private static string WhyNot(Variable variable)
    {
        Variable[] fields = variable.IsCostlyToList ? [] : [.. variable.Fields];
        string listing = fields is [] ? "" : $" Its fields are {Variable.Several(fields)}.";
        return (variable.Refusal ?? "It is empty.") + listing;
    }

    // Of two variables with one name the later counts, as it does when MATLAB or NumPy loads them.
    private static Variable Find(VariableStore store, string name)
    {
        Variable? found = store.Variables.LastOrDefault(variable => variable.Name == name);
        found ??= store
            .Variables.LastOrDefault(variable => name.StartsWith(variable.Name + ".", StringComparison.Ordinal))
            ?.Fields.FirstOrDefault(field => field.Name == name);
        return found ?? throw new InvalidDataException($"There is no variable '{name}'. {Contents(store.List())}");
    }

    private static Variable Guess(VariableStore store, string file, Func<Variable, bool> fits)
    {
        // A lone variable is meant even if it is refused, and the refusal then says why.
        if (store.Variables is [{ Kind: not "struct" } only])
        {
            return only;
        }

        // Scalars beside an array are its sizes and settings. Structs are inflated only if nothing outside them fits.
        bool IsCandidate(Variable variable) => variable.IsReadable && fits(variable);
        bool IsArray(Variable variable) => IsCandidate(variable) && variable.Shape.Any(length => length > 1);
        if (store.Variables.Where(IsArray).ToArray() is [Variable plain])
        {
            return plain;
        }

        List<Variable> all = store.List();
        Variable[] candidates = [.. all.Where(all.Any(IsArray) ? IsArray : IsCandidate)];
        return candidates switch
        {
            [Variable single] => single,
            [] => throw new InvalidDataException($"No variable is an array of real numbers that fits. {Contents(all)}"),
            _ => throw new InvalidDataException(
                $"{candidates.Length} variables fit, so name one, as in {file}:{candidates.MaxBy(SizeOf)!.Name}. {Contents(all)}"
            ),
        };
    }

    private static double SizeOf(Variable variable) => variable.Shape.Aggregate(1.0, (product, length) => product * length);

    private static string Contents(List<Variable> all) =>
        all is [] ? "The file holds no variables." : $"The file holds {Variable.Several(all)}.";
}
