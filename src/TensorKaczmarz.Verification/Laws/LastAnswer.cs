namespace TensorKaczmarz.Verification;

/// <summary>Lets the laws that look at one system in turn share one call of the method.</summary>
internal sealed class LastAnswer<T>(Func<RandomSystem, T> compute)
{
    private Entry? last;

    public T For(RandomSystem system)
    {
        Entry? entry = last;
        if (entry is null || !ReferenceEquals(entry.System, system))
        {
            entry = new Entry(system, compute(system));
            last = entry;
        }

        return entry.Answer;
    }

    private sealed record Entry(RandomSystem System, T Answer);
}
