using System.Diagnostics;
using System.Text.Json;

namespace Mutation;

/// <summary>A test, the processor time that it takes with no mutant, and the mutants that it reaches.</summary>
internal sealed record TestProfile(string Name, double Seconds, HashSet<int> Reached);

/// <summary>Tries one mutant in a process of its own, so that no cache or damaged memory carries over to the next.</summary>
internal static class Trial
{
    // A hang is judged by processor time, which a loaded machine does not stretch. The clock only ends a deadlock.
    private const double SpareSeconds = 5;
    private const double SlowdownAllowed = 5;
    private static readonly TimeSpan DeadlockWait = TimeSpan.FromMinutes(10);

    private static readonly string ProfilePath = Path.Join(AppContext.BaseDirectory, "profiles.json");

    private static double Seconds => Environment.CpuUsage.TotalTime.TotalSeconds;

    /// <summary>Times every test, and then runs each again to see what it reaches.</summary>
    public static void ProfileTests()
    {
        MutatedCore.Activate(MutatedCore.NoMutant);
        TestProfile[] profiles = [.. Suite.Names().Select(Timed).OrderBy(test => test.Seconds)];
        MutatedCore.RecordCoverage();
        foreach (TestProfile test in profiles)
        {
            Suite.Passes(test.Name);
            test.Reached.UnionWith(MutatedCore.TakeCoverage());
        }

        File.WriteAllText(ProfilePath, JsonSerializer.Serialize(profiles));
    }

    public static TestProfile[] ReadProfiles() => JsonSerializer.Deserialize<TestProfile[]>(File.ReadAllText(ProfilePath))!;

    /// <summary>Runs the tests in order, up to the first that fails.</summary>
    public static (Outcome Outcome, string LastTest) Run(Mutant mutant, TestProfile[] tests)
    {
        if (tests.Length == 0)
        {
            return (Outcome.Unreached, "");
        }

        using Process child = Program.StartChild(["try", $"{mutant.Id}", .. tests.Select(test => test.Name)]);
        _ = child.StandardError.ReadToEndAsync();
        foreach (TestProfile test in tests)
        {
            Outcome outcome = Watch(child, test);
            if (outcome != Outcome.Survived)
            {
                child.Kill();
                return (outcome, test.Name);
            }
        }

        return (Outcome.Survived, "");
    }

    /// <summary>The child's side: it writes the name of each test that passes, and ends at the first that does not.</summary>
    public static void RunAsChild(int mutant, string[] tests)
    {
        TextWriter parent = Console.Out;
        Console.SetOut(TextWriter.Null);
        MutatedCore.Activate(mutant);
        foreach (string test in tests.TakeWhile(Suite.Passes))
        {
            parent.WriteLine(test);
        }
    }

    private static TestProfile Timed(string test)
    {
        double start = Seconds;
        if (!Suite.Passes(test))
        {
            throw new InvalidOperationException($"{test} fails with no mutant.");
        }

        return new TestProfile(test, Seconds - start, []);
    }

    private static Outcome Watch(Process child, TestProfile test)
    {
        double limit = SecondsOf(child) + SpareSeconds + (SlowdownAllowed * test.Seconds);
        var clock = Stopwatch.StartNew();
        Task<string?> line = child.StandardOutput.ReadLineAsync();
        while (!line.Wait(TimeSpan.FromMilliseconds(200)))
        {
            if (SecondsOf(child) > limit || clock.Elapsed > DeadlockWait)
            {
                return Outcome.Hung;
            }
        }

        return line.Result == test.Name ? Outcome.Survived : Outcome.Failed;
    }

    private static double SecondsOf(Process child)
    {
        try
        {
            child.Refresh();
            return child.TotalProcessorTime.TotalSeconds;
        }
        catch (Exception error) when (error is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            // It has just ended, and its output says how.
            return 0;
        }
    }
}

internal enum Outcome
{
    Failed,
    Hung,
    Survived,
    Unreached,
}
