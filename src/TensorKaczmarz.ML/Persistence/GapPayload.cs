using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.ML;

/// <summary>The saved form of what <c>FillGaps</c> was given, and of what it learns from a recording.</summary>
internal static class GapPayload
{
    public static void WriteFillOptions(this PayloadWriter writer, FillOptions options)
    {
        writer.WriteOptional(options.Missing);
        writer.Write(options.Outliers);
        writer.Write(options.Mask is not null);
        if (options.Mask is { } mask)
        {
            writer.WriteText(mask.Axes);
            writer.WriteList(mask.Lengths, writer.Write);
            Array.ForEach(mask.ToArray(), entry => writer.Write(entry != 0));
        }
    }

    public static FillOptions ReadFillOptions(this PayloadReader reader) =>
        new()
        {
            Missing = reader.ReadOptional(),
            Outliers = reader.ReadFlag(),
            Mask = reader.ReadFlag() ? reader.ReadMask() : null,
        };

    public static void WriteGapModel(this PayloadWriter writer, GapModel model)
    {
        foreach (ChannelFit channel in model.Channels)
        {
            writer.Write(channel.Level);
            writer.Write(channel.Error);
            writer.Write(channel.LineUpTo);
        }

        writer.WriteList(model.Groups, writer.WriteGroup);
    }

    public static GapModel ReadGapModel(this PayloadReader reader, int columns, bool removesOutliers)
    {
        ChannelFit ReadChannel(int _) =>
            new(reader.ReadOptional() ?? double.NaN, reader.ReadOptional() ?? double.NaN, reader.ReadInt());

        ChannelFit[] channels = [.. Enumerable.Range(0, columns).Select(ReadChannel)];
        return new GapModel(channels, reader.ReadList(() => reader.ReadGroup(columns)), removesOutliers);
    }

    // The entries are read one by one, so that false lengths run out of bytes before they take memory.
    private static NamedArray ReadMask(this PayloadReader reader)
    {
        string axes = reader.ReadText();
        int[] lengths = reader.ReadList(reader.ReadInt);
        double size = lengths.Aggregate(1.0, (product, length) => product * length);
        List<float> entries = [];
        while (entries.Count < size)
        {
            entries.Add(reader.ReadFlag() ? 1 : 0);
        }

        return new NamedArray(entries.ToArray(), axes, lengths);
    }

    private static void WriteGroup(this PayloadWriter writer, ChannelGroup group)
    {
        writer.WriteList(group.Scaling.Channels, writer.Write);
        writer.WriteList(group.Scaling.Centres, writer.Write);
        writer.WriteList(group.Scaling.Scales, writer.Write);
        writer.Write(group.Horizon);
        writer.WriteOptional(group.Cycle?.Period);
        if (group.Cycle is { } cycle)
        {
            writer.WriteList(cycle.Amplitudes.All.ToArray(), writer.Write);
        }

        writer.WriteList(
            group.Model.Longest.Terms,
            term => Array.ForEach([term.Channel, term.Nearest, term.Farthest], writer.Write)
        );
        writer.WriteList(
            group.Model.Orders,
            order =>
            {
                writer.Write(order.Terms.Length);
                writer.WriteList(order.Weights.All.ToArray(), writer.Write);
                writer.WriteList(order.Bias, writer.Write);
            }
        );
    }

    private static ChannelGroup ReadGroup(this PayloadReader reader, int columns)
    {
        int[] members = reader.ReadList(reader.ReadInt);
        int count = members.Length;
        bool distinctColumns = members.Intersect(Enumerable.Range(0, columns)).Count() == count;
        PayloadReader.Require(distinctColumns && count is > 0 and <= GapModel.LargestGroup, "a group's channels");

        var scaling = new ChannelScaling(members, reader.ReadList(reader.ReadNumber), reader.ReadList(reader.ReadNumber));
        bool oneEach = scaling.Centres.Length == count && scaling.Scales.Length == count;
        PayloadReader.Require(oneEach && scaling.Scales.All(scale => scale > 0), "a group's units");

        int horizon = reader.ReadInt();
        Cycle? cycle = reader.ReadOptional() is double period ? reader.ReadCycle(period, count) : null;
        return new ChannelGroup(scaling, cycle, reader.ReadAutoregression(count), horizon);
    }

    private static Cycle ReadCycle(this PayloadReader reader, double period, int channels)
    {
        PayloadReader.Require(period is >= 3 and <= int.MaxValue, "a cycle's period");
        return new Cycle(period, reader.ReadMatrix(channels, Cycle.WavesOf(period)));
    }

    private static Autoregression ReadAutoregression(this PayloadReader reader, int channels)
    {
        LagTerm[] terms = reader.ReadList(() => new LagTerm(reader.ReadInt(), reader.ReadInt(), reader.ReadInt()));
        bool IsUsable(LagTerm term) => (uint)term.Channel < channels && term.Nearest > 0 && term.Nearest <= term.Farthest;
        bool nearestFirst = terms.Zip(terms.Skip(1)).All(pair => pair.First.Farthest <= pair.Second.Farthest);
        bool withinReach = terms.All(term => term.Farthest <= ImputationChain.MostReach);
        PayloadReader.Require(terms.All(IsUsable) && nearestFirst && withinReach, "the lags");

        Whitener ReadOrder()
        {
            int used = reader.ReadInt();
            PayloadReader.Require(used >= 0 && used <= terms.Length, "the lags");
            Excerpt weights = reader.ReadMatrix(used + channels, channels);
            return new Whitener(terms[..used], weights, [.. reader.ReadMatrix(1, channels).All]);
        }

        Whitener[] orders = reader.ReadList(ReadOrder);
        bool reachFurther = orders.Zip(orders.Skip(1)).All(pair => pair.First.Reach < pair.Second.Reach);
        PayloadReader.Require(orders is [{ Reach: 0 }, ..] && reachFurther, "the orders");
        return new Autoregression(orders);
    }

    private static Excerpt ReadMatrix(this PayloadReader reader, int rows, int columns)
    {
        double[] values = reader.ReadList(reader.ReadNumber);
        PayloadReader.Require(values.Length == (long)rows * columns, "the size of a matrix");
        return new Excerpt(values, rows, columns).Copy();
    }
}
