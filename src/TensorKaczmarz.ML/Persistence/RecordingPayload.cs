using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.ML;

/// <summary>The saved form of what <c>Denoise</c> learns from a recording.</summary>
internal static class RecordingPayload
{
    // Round-off takes the entries of a unitary matrix, and a share, a little past 1.
    private const double MostEntry = 1 + 1e-6;

    public static void WriteRecordingModel(this PayloadWriter writer, RecordingModel model)
    {
        writer.WriteNoise(model.Noise);
        writer.WriteOptional(model.Hum?.Frequency);
        writer.WriteOptional(model.Hum?.Rate);
        writer.WriteList(model.Filter.Channels, writer.Write);
        writer.WriteList(model.Filter.Levels, writer.Write);
        writer.WriteList(
            model.Filter.Bases,
            basis =>
            {
                writer.Write(basis.Window);
                writer.WriteList(basis.Axes.Values, writer.Write);
                writer.WriteList(basis.NoiseShares, writer.Write);
                writer.WriteList(basis.NoisePowers, writer.Write);
            }
        );
        writer.WriteList(
            model.Filter.Derived,
            derived =>
            {
                writer.Write(derived.Channel);
                writer.WriteList(derived.Weights, writer.Write);
            }
        );
    }

    public static RecordingModel ReadRecordingModel(this PayloadReader reader, int columns)
    {
        NoiseModel noise = reader.ReadNoise() ?? throw PayloadReader.Damaged("it has no noise");
        Mains? hum = RecordingModel.MainsOf(new DenoiseOptions { Hum = reader.ReadOptional(), Rate = reader.ReadOptional() });
        int[] channels = reader.ReadList(reader.ReadInt);
        double[] levels = reader.ReadList(reader.ReadNumber);
        PayloadReader.Require(levels.Length == channels.Length && levels.All(level => level > 0), "the filter's noise levels");

        SpectralBasis[] bases = reader.ReadList(() => reader.ReadBasis(channels.Length));
        bool longestFirst = bases.Zip(bases.Skip(1)).All(pair => pair.First.Window > pair.Second.Window);
        PayloadReader.Require(longestFirst && (bases.Length > 0) == (channels.Length > 0), "the filter's windows");

        DerivedChannel ReadDerived() => new(reader.ReadInt(), reader.ReadList(reader.ReadNumber));
        DerivedChannel[] derived = reader.ReadList(ReadDerived);
        int[] places = [.. channels, .. derived.Select(one => one.Channel)];
        bool distinctColumns = places.Intersect(Enumerable.Range(0, columns)).Count() == places.Length;
        PayloadReader.Require(distinctColumns && derived.All(one => one.Weights.Length == columns), "the filter's channels");
        return new RecordingModel(columns, hum, noise, new RecordingFilter(channels, levels, bases, derived));
    }

    private static SpectralBasis ReadBasis(this PayloadReader reader, int channels)
    {
        int window = reader.ReadInt();
        bool usable = int.IsPow2(window) && window is >= SpectralBasis.ShortestWindow and <= SpectralBasis.LongestWindow;
        PayloadReader.Require(usable, "the filter's windows");

        var axes = new Slices(reader.ReadList(reader.ReadNumber), channels, channels, window);
        double[] shares = reader.ReadList(reader.ReadNumber);
        double[] powers = reader.ReadList(reader.ReadNumber);
        PayloadReader.Require(
            axes.Values.Length == (long)channels * channels * window && axes.Values.All(entry => Math.Abs(entry) <= MostEntry),
            "the filter's axes"
        );
        PayloadReader.Require(
            shares.Length == (long)channels * axes.Bins && shares.All(share => share is >= 0 and <= MostEntry),
            "the filter's gains"
        );
        PayloadReader.Require(powers.Length == axes.Bins && powers.All(power => power > 0), "the noise's spectrum");
        return new SpectralBasis(axes, shares, powers);
    }
}
