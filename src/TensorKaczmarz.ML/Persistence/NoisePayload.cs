namespace TensorKaczmarz.ML;

/// <summary>The saved form of a <see cref="NoiseModel"/>, and of the options that a denoising model keeps.</summary>
internal static class NoisePayload
{
    /// <summary>No levels stand for no model.</summary>
    public static void WriteNoise(this PayloadWriter writer, NoiseModel? noise)
    {
        writer.WriteList(noise?.Levels ?? [], writer.Write);
        if (noise is null)
        {
            return;
        }

        writer.WriteList(noise.Spectrum, writer.Write);
        writer.WriteList(
            noise.Growth,
            point =>
            {
                writer.Write(point.Brightness);
                writer.Write(point.Factor);
            }
        );
    }

    public static NoiseModel? ReadNoise(this PayloadReader reader)
    {
        double[] levels = reader.ReadList(reader.ReadNumber);
        if (levels.Length == 0)
        {
            return null;
        }

        return new NoiseModel(levels)
        {
            Spectrum = reader.ReadList(reader.ReadNumber),
            Growth = reader.ReadList(() => (reader.ReadNumber(), reader.ReadNumber())),
        };
    }

    public static void WriteDenoiseOptions(this PayloadWriter writer, DenoiseOptions options)
    {
        writer.WriteNoise(options.Noise);
        writer.Write(options.Strength);
        writer.WriteOptional(options.Hum);
        writer.WriteOptional(options.Rate);
    }

    public static DenoiseOptions ReadDenoiseOptions(this PayloadReader reader) =>
        new()
        {
            Noise = reader.ReadNoise(),
            Strength = reader.ReadNumber(),
            Hum = reader.ReadOptional(),
            Rate = reader.ReadOptional(),
        };
}
