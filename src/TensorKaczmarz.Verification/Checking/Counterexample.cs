namespace TensorKaczmarz.Verification;

/// <summary>A system on which laws are broken, shrunk as far as the first of them stays broken.</summary>
public sealed class Counterexample
{
    private readonly (string Law, string Fault)[] faults;

    internal Counterexample(RandomSystem system, (string Law, string Fault)[] faults, string code)
    {
        System = system;
        this.faults = faults;
        Laws = [.. faults.Select(fault => fault.Law)];
        Code = code;
    }

    /// <summary>The names of the laws.</summary>
    public IReadOnlyList<string> Laws { get; }

    /// <summary>The system. Give it as <see cref="LawOptions.Systems"/> to replay the failure.</summary>
    public RandomSystem System { get; }

    /// <summary>C# statements that declare the system and its tensors.</summary>
    public string Code { get; }

    /// <summary>Each law with how it is broken, and then the code.</summary>
    public override string ToString()
    {
        IEnumerable<string> lines = faults
            .GroupBy(fault => fault.Fault, fault => $"\"{fault.Law}\"")
            .Select(laws => $"// Broken: {string.Join(", ", laws)}. {laws.Key.ReplaceLineEndings(" ")}");
        return string.Join('\n', lines.Append(Code));
    }
}
