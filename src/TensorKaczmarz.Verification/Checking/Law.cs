using FsCheck;
using FsCheck.Fluent;

namespace TensorKaczmarz.Verification;

/// <summary>A named law, bound to the method under test.</summary>
public sealed class Law
{
    private readonly Action<RandomSystem> assertions;

    internal Law(string name, Arbitrary<RandomSystem> systems, Action<RandomSystem> assertions)
    {
        Name = name;
        Systems = systems;
        this.assertions = assertions;
    }

    /// <summary>The name that reports give.</summary>
    public string Name { get; }

    internal Arbitrary<RandomSystem> Systems { get; }

    /// <summary>How the law is broken on this system; null if it holds. An exception from the method breaks it.</summary>
    public string? FaultOn(RandomSystem system)
    {
        ArgumentNullException.ThrowIfNull(system);
        return Require.FaultOf(() => assertions(system));
    }

    /// <summary>The law as an FsCheck property over generated systems, for any of FsCheck's runners.</summary>
    public Property ToProperty() =>
        Prop.ForAll(Systems, system =>
        {
            string? fault = FaultOn(system);
            return (fault is null).Label($"{Name}: {fault}");
        });

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
