using System.Diagnostics;
using System.Globalization;

namespace Mutation;

/// <summary>Tries a seeded sample of Stryker's mutants, each against the tests that reach it, the quickest first.</summary>
internal static class Program
{
    public static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>Starts this program again, with the dependencies of the tests.</summary>
    public static Process StartChild(string[] arguments)
    {
        string tests = Path.Join(AppContext.BaseDirectory, "TensorKaczmarz.Tests");
        string[] host = ["exec", "--runtimeconfig", $"{tests}.runtimeconfig.json", "--depsfile", $"{tests}.deps.json"];
        var start = new ProcessStartInfo("dotnet", [.. host, typeof(Program).Assembly.Location, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        return Process.Start(start)!;
    }

    private static void Main(string[] arguments)
    {
        switch (arguments)
        {
            case ["profile"]:
                Trial.ProfileTests();
                break;
            case ["try", string mutant, .. string[] tests]:
                Trial.RunAsChild(Number(mutant), tests);
                break;
            case ["sample", string report, string seed, string count]:
                TrySample(Mutant.ReadAll(report), Number(seed), Number(count));
                break;
            default:
                throw new ArgumentException("Run this through .ci/mutate.");
        }
    }

    private static void TrySample(Mutant[] mutants, int seed, int count)
    {
        TestProfile[] tests = Trial.ReadProfiles();
        new Random(seed).Shuffle(mutants);
        List<(Mutant Mutant, Outcome Outcome)> results = [];
        foreach (Mutant mutant in mutants.Take(count))
        {
            (Outcome outcome, string test) = Trial.Run(mutant, [.. tests.Where(test => test.Reached.Contains(mutant.Id))]);
            results.Add((mutant, outcome));
            Console.Error.WriteLine($"{results.Count,4} {outcome,-9} {mutant.File}:{mutant.Line}:{mutant.Column} {test}");
        }

        var survivors = results.Where(result => result.Outcome is Outcome.Survived or Outcome.Unreached).ToList();
        foreach (var survivor in survivors.OrderBy(result => result.Mutant.File).ThenBy(result => result.Mutant.Line))
        {
            Console.WriteLine($"{survivor.Outcome,-9} {survivor.Mutant}");
        }

        int killed = results.Count - survivors.Count;
        var counts = results.CountBy(result => result.Outcome).OrderBy(pair => pair.Key);
        Console.WriteLine(string.Join(", ", counts.Select(pair => $"{pair.Key}: {pair.Value}")));
        Console.WriteLine($"Killed {killed} of {results.Count}, {100.0 * killed / results.Count:0.0}%.");
        Console.WriteLine($"Seed {seed} drew them from {mutants.Length} mutants, and {tests.Length} test methods ran.");
    }
}
