namespace TensorKaczmarz.IO;

/// <summary>An open file of variables, of which only the headers have been read.</summary>
internal abstract class VariableStore : IDisposable
{
    /// <summary>MATLAB or npz.</summary>
    public abstract string Format { get; }

    /// <summary>The variables, without the fields of structs.</summary>
    public abstract IReadOnlyList<Variable> Variables { get; }

    /// <summary>The variables, each struct followed by its fields.</summary>
    public List<Variable> List()
    {
        List<Variable> all = [];
        foreach (Variable variable in Variables)
        {
            all.Add(variable);
            try
            {
                all.AddRange(variable.IsCostlyToList ? [] : variable.Fields);
            }
            catch (InvalidDataException)
            {
                // A damaged struct does not hide the other variables. It is refused when one of its fields is picked.
            }
        }

        return all;
    }

    /// <summary>Lets go of what was built on the file. The file itself belongs to whoever opened it.</summary>
    public virtual void Dispose() { }
}
