namespace TensorKaczmarz.IO;

/// <summary>What a MATLAB or npz file says of one of its variables, before its values are read.</summary>
public sealed class Variable
{
    internal Variable(string name, long[] shape, string kind)
    {
        Name = name;
        Shape = Array.AsReadOnly(shape);
        Kind = kind;
    }

    /// <summary>What follows the colon in <c>FILE:NAME</c>. A field of a struct is named as <c>Problem.A</c>.</summary>
    public string Name { get; }

    /// <summary>The length of each axis, as MATLAB or NumPy shows them. It is empty if the file does not say.</summary>
    public IReadOnlyList<long> Shape { get; }

    /// <summary>
    /// What it holds, in the file's own terms, such as <c>double</c>, <c>uint8</c>, <c>float32</c> or <c>cell</c>.
    /// </summary>
    public string Kind { get; }

    /// <summary>Whether it is a sparse matrix.</summary>
    public bool IsSparse { get; internal init; }

    /// <summary>Whether it is an array of real numbers, which can be read.</summary>
    public bool IsReadable => Read is not null && !Shape.Contains(0);

    /// <summary>Reads the values while the file is open, folding a sparse matrix into so many frontal slices.</summary>
    internal Func<int, VariableValues>? Read { get; init; }

    /// <summary>Why there is no <see cref="Read"/>, as a sentence.</summary>
    internal string? Refusal { get; init; }

    /// <summary>The fields of a scalar struct, and theirs in turn. Going through them inflates the struct.</summary>
    internal IEnumerable<Variable> Fields { get; init; } = [];

    /// <summary>Whether it takes too long to list <see cref="Fields"/> unless one is asked for by name.</summary>
    internal bool IsCostlyToList { get; init; }

    /// <summary>The name, the shape and the kind.</summary>
    public override string ToString()
    {
        string shape = Shape.Count == 0 ? "" : string.Join('×', Shape) + " ";
        return $"{Name} ({shape}{(IsSparse ? "sparse " : "")}{Kind})";
    }

    /// <summary>Some variables or names for a message, which a file of thousands must not flood.</summary>
    internal static string Several<T>(IReadOnlyCollection<T> items)
    {
        const int MostShown = 20;
        string shown = string.Join(", ", items.Take(MostShown));
        return items.Count > MostShown ? $"{shown} and {items.Count - MostShown} more" : shown;
    }
}
