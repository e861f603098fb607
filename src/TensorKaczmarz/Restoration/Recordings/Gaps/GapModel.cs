using System.Globalization;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>What one pass over a recording learns, and all that filling another needs. Threads may share it.</summary>
/// <param name="Channels">One for each value of a row.</param>
/// <param name="Groups">
/// A channel is filled by the last that has it. One that is in none, being constant or nearly empty, gets straight lines.
/// </param>
/// <param name="RemovesOutliers">Whether spikes are treated as gaps.</param>
internal sealed record GapModel(ChannelFit[] Channels, ChannelGroup[] Groups, bool RemovesOutliers)
{
    /// <summary>The most channels in a group, since the cost of a row grows with the cube of their number.</summary>
    public const int LargestGroup = 160;

    private const int FewestValues = 4;
    private const double SeldomShare = 0.25;
    private const int MostSeldomGroups = 4;

    /// <summary>The method in words.</summary>
    public string Method
    {
        get
        {
            if (Groups.Length == 0)
            {
                return "straight lines";
            }

            int reach = Groups.Max(group => group.Model.Reach);
            string rows = reach == 1 ? "1 row" : $"{reach} rows";
            string cycle = Groups.Select(group => group.Cycle).FirstOrDefault(found => found is not null) is { } first
                ? string.Create(CultureInfo.InvariantCulture, $", and a cycle of {first.Period:0.#} rows")
                : "";
            return $"an autoregression over {rows} on either side{cycle}";
        }
    }

    /// <param name="sample">Of the recording.</param>
    /// <param name="removesOutliers">Whether spikes are treated as gaps.</param>
    /// <param name="onProgress">Told the share that is done.</param>
    /// <exception cref="ArgumentException">Every value is missing.</exception>
    public static GapModel Fit(RowSample sample, bool removesOutliers, Action<double> onProgress)
    {
        if (sample.Known.All(count => count == 0))
        {
            throw AllMissing();
        }

        List<Excerpt> stretches = sample.Stretches();
        stretches.ForEach(stretch => AbruptSpikes.Remove(stretch, removesOutliers ? AbruptSpikes.Clear : AbruptSpikes.Gross));
        if (!removesOutliers)
        {
            return FitTo(stretches, removesOutliers, onProgress);
        }

        // The spikes that a first model reveals have blurred it, so it is fitted again without them.
        GapModel first = FitTo(stretches, removesOutliers, share => onProgress(share / 2));
        int found = first.Groups.Sum(group => stretches.Sum(stretch => group.RemoveSpikes(stretch, 0, stretch.Rows)));
        return found == 0 ? first : FitTo(stretches, removesOutliers, share => onProgress((1 + share) / 2));
    }

    public static ArgumentException AllMissing() => new("Every value is missing, so there is nothing to fill the gaps from.");

    private static GapModel FitTo(List<Excerpt> stretches, bool removesOutliers, Action<double> onProgress)
    {
        var channels = new ChannelFit[stretches[0].Channels];
        var scales = new double[channels.Length];
        var counts = new int[channels.Length];
        for (int channel = 0; channel < channels.Length; channel++)
        {
            double[] values = [.. stretches.SelectMany(stretch => stretch.Channel(channel)).Where(double.IsFinite)];
            (double centre, double scale) = ChannelScaling.Measure(values);
            channels[channel] = new ChannelFit(centre, scale == 0 && values.Length > 1 ? 0 : double.NaN, int.MaxValue);
            scales[channel] = scale;
            counts[channel] = double.IsNormal(scale) ? values.Length : 0;
        }

        List<ChannelGroup> groups = [];
        int[][] plan = [.. PlanGroups(counts)];
        foreach (int[] members in plan)
        {
            double[] centres = Array.ConvertAll(members, channel => channels[channel].Level);
            var scaling = new ChannelScaling(members, centres, Array.ConvertAll(members, channel => scales[channel]));
            var fit = GroupFit.Of(stretches, scaling, share => onProgress((groups.Count + share) / plan.Length));
            groups.Add(fit.Group);
            foreach ((int at, int channel) in members.Index())
            {
                channels[channel] = new ChannelFit(centres[at], fit.Errors[at], fit.LineUpTo[at]);
            }
        }

        return new GapModel(channels, [.. groups], removesOutliers);
    }

    // A channel that is seldom alive is fitted with the others on the rows that it has. They are then fitted again without it.
    private static IEnumerable<int[]> PlanGroups(int[] counts)
    {
        int[] varying = [.. Enumerable.Range(0, counts.Length).Where(channel => counts[channel] >= FewestValues)];
        int size = Ceiling.Divide(varying.Length, Math.Max(1, Ceiling.Divide(varying.Length, LargestGroup)));
        foreach (int[] members in varying.Chunk(Math.Max(1, size)))
        {
            int most = members.Max(channel => counts[channel]);
            int[] seldom = Array.FindAll(members, channel => counts[channel] < SeldomShare * most);
            int[] usual = [.. members.Except(seldom)];
            foreach (int[] some in seldom.Chunk(Math.Max(1, Ceiling.Divide(seldom.Length, MostSeldomGroups))))
            {
                yield return [.. usual, .. some];
            }

            yield return usual;
        }
    }
}

/// <summary>What is known of one channel.</summary>
/// <param name="Level">Its mean, or NaN if it had no value.</param>
/// <param name="Error">The RMS error on its hidden known cells, or NaN if it had too few.</param>
/// <param name="LineUpTo">The longest gap that gets a straight line.</param>
internal sealed record ChannelFit(double Level, double Error, int LineUpTo);
