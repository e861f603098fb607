using System.Reflection;
using TensorKaczmarz;
using Xunit;

namespace Mutation;

/// <summary>Stryker compiles all its mutants into one assembly, each behind a switch. This works the switches.</summary>
public sealed class MutatedCore
{
    public const int NoMutant = -1;

    private static readonly Assembly Core = typeof(Tensor3).Assembly;
    private static readonly Type? Control = Core.GetTypes().SingleOrDefault(type => type.Name == "MutantControl");

    /// <summary>Stryker removes that assembly when it ends, so the one test that it runs keeps a copy.</summary>
    [Fact]
    public void KeepCopy()
    {
        // If no mutant at all is reached, Stryker distrusts its coverage, and runs this test against every one.
        Assert.NotEmpty(new Cgls().Name);
        if (Control is not null)
        {
            File.Copy(Core.Location, Environment.GetEnvironmentVariable("MUTATED_CORE")!, overwrite: true);
        }
    }

    internal static void Activate(int mutant) => Control!.GetField("ActiveMutant")!.SetValue(null, mutant);

    internal static void RecordCoverage() => Control!.GetField("CaptureCoverage")!.SetValue(null, true);

    /// <summary>The mutants that any thread has reached since the last call.</summary>
    internal static int[] TakeCoverage()
    {
        var reached = (IList<int>[])Control!.GetMethod("GetCoverageData")!.Invoke(null, null)!;
        return [.. reached.SelectMany(mutants => mutants)];
    }
}
