using System.Globalization;

namespace TensorKaczmarz.Verification;

/// <summary>Tries laws on systems, and shrinks the first system on which each is broken.</summary>
/// <param name="laws">The laws.</param>
/// <param name="options">The seed and the accuracy to report, and any systems that replace the planned ones.</param>
/// <param name="tensorsOf">The code that declares the tensors of a counterexample.</param>
internal sealed class Search(IReadOnlyList<Law> laws, LawOptions options, Func<RandomSystem, string[]> tensorsOf)
{
    private readonly List<Law> unbroken = [.. laws];
    private readonly List<Counterexample> found = [];
    private int systemsTried;
    private double largestCondition = 1;

    public LawReport Run(IEnumerable<RandomSystem> planned)
    {
        foreach (RandomSystem system in (options.Systems ?? planned).TakeWhile(_ => unbroken.Count > 0))
        {
            systemsTried++;
            largestCondition = Math.Max(largestCondition, system.Condition);
            Try(system);
        }

        return found.Count == 0 ? Success() : Failure();
    }

    private static (RandomSystem System, string Fault) Shrink(Law law, RandomSystem system, string fault)
    {
        foreach (RandomSystem simpler in law.Systems.Shrinker(system))
        {
            if (law.FaultOn(simpler) is { } simplerFault)
            {
                return Shrink(law, simpler, simplerFault);
            }
        }

        return (system, fault);
    }

    private void Try(RandomSystem system)
    {
        foreach (Law law in laws.Where(unbroken.Contains))
        {
            if (law.FaultOn(system) is { } fault)
            {
                (RandomSystem smallest, string smallestFault) = Shrink(law, system, fault);
                Record(law, smallest, smallestFault);
            }
        }
    }

    // One fault usually breaks several laws. Those that break on this system too need no search of their own.
    private void Record(Law first, RandomSystem system, string firstFault)
    {
        unbroken.Remove(first);
        List<(string Law, string Fault)> faults = [(first.Name, firstFault)];
        foreach (Law law in unbroken.ToArray())
        {
            if (law.FaultOn(system) is { } fault)
            {
                faults.Add((law.Name, fault));
                unbroken.Remove(law);
            }
        }

        string[] code = [$"var system = {system};", .. tensorsOf(system)];
        found.Add(new Counterexample(system, [.. faults], string.Join('\n', code)));
    }

    private LawReport Success()
    {
        string reach = largestCondition.ToString("G3", CultureInfo.InvariantCulture);
        string conditions = largestCondition > 1 ? $" with condition numbers up to {reach}" : "";
        return new LawReport($"Passed: {laws.Count} laws held on {systemsTried} cases{conditions} ({Settings()}).", []);
    }

    // Where a small counterexample exists, one that would not shrink adds nothing but the names of its laws.
    private LawReport Failure()
    {
        bool anySmall = found.Exists(example => Shrinking.IsSmall(example.System));
        Counterexample[] shown = [.. found.Where(example => !anySmall || Shrinking.IsSmall(example.System))];
        string[] onlyNamed = [.. found.Except(shown).SelectMany(example => example.Laws).Select(law => $"\"{law}\"")];

        string summary = $"Failed: {laws.Count - unbroken.Count} of {laws.Count} laws broken ({Settings()}).";
        summary += "\nTo replay a counterexample, paste it and check again with the option Systems = [system].";
        if (onlyNamed.Length > 0)
        {
            summary += $"\nBroken only on larger systems: {string.Join(", ", onlyNamed)}.";
        }

        return new LawReport(summary, shown);
    }

    private string Settings() =>
        string.Create(CultureInfo.InvariantCulture, $"seed {options.Seed}, accuracy {options.Accuracy:0.##e0}");
}
