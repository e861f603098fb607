using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Channels that are filled from one another, and their model. Threads may share it.</summary>
/// <param name="Scaling">The channels, and the units that the model works in.</param>
/// <param name="Cycle">What is taken out before the autoregression, if anything.</param>
/// <param name="Model">Of the rest.</param>
/// <param name="Horizon">How many rows from the nearest known one a prediction still says something.</param>
internal sealed record ChannelGroup(ChannelScaling Scaling, Cycle? Cycle, Autoregression Model, int Horizon)
{
    // The multiplications that factoring one block may take, which is about a second.
    public const double MostWork = 4e9;

    // The rows of context on either side: this many, and twice the model's reach.
    private const int LeastContext = 64;

    /// <summary>Writes a value for each gap of these channels in some rows of a block, from the rows around them too.</summary>
    public void Fill(Excerpt block, int start, int end, Excerpt filled)
    {
        Excerpt x = Scaling.Standardise(block);
        Excerpt? profile = Cycle?.Along(x);
        (int first, int last) = WithContext(x, start, end);
        using Arena arena = Arena.Borrow();
        Excerpt mean = new GapSystem(Model, Less(x, profile).Slice(first, last), MostWork, arena).Mean();
        for (int row = start; row < end; row++)
        {
            for (int at = 0; at < x.Channels; at++)
            {
                filled[row, Scaling.Channels[at]] = Scaling.Restore(at, mean[row - first, at] + (profile?[row, at] ?? 0));
            }
        }
    }

    /// <summary>Turns into NaN the spikes that the model reveals in some rows of a block, and returns their number.</summary>
    public int RemoveSpikes(Excerpt block, int start, int end)
    {
        Excerpt x = Scaling.Standardise(block);
        (int first, int last) = WithContext(x, start, end);
        Excerpt rest = Less(x, Cycle?.Along(x)).Slice(first, last);
        int found = ResidualSpikes.Remove(Model, rest, MostWork);
        for (int row = start; row < end; row++)
        {
            for (int at = 0; at < x.Channels; at++)
            {
                ref double value = ref block[row, Scaling.Channels[at]];
                value = double.IsNaN(rest[row - first, at]) ? double.NaN : value;
            }
        }

        return found;
    }

    /// <summary>Whether any of these channels has a value in a row.</summary>
    public bool IsKnownIn(Excerpt block, int row) => Array.Exists(Scaling.Channels, c => double.IsFinite(block[row, c]));

    private static Excerpt Less(Excerpt x, Excerpt? profile)
    {
        if (profile is { } cycle)
        {
            Entrywise.Add(x.All, cycle.All, -1);
        }

        return x;
    }

    // Some rows, the whole of each gap that crosses their edges, and enough beyond.
    private (int First, int Last) WithContext(Excerpt x, int start, int end)
    {
        int first = start;
        int last = end;
        for (int channel = 0; channel < x.Channels; channel++)
        {
            foreach ((int from, int to) in Series.Gaps(x.Channel(channel)).Where(gap => gap.Start < end && gap.End > start))
            {
                // A gap that leaves the block has no far side to reach.
                first = from > 0 ? Math.Min(first, from) : first;
                last = to < x.Rows ? Math.Max(last, to) : last;
            }
        }

        int context = LeastContext + (2 * Model.Reach);
        return (Math.Max(0, first - context), Math.Min(x.Rows, last + context));
    }
}
