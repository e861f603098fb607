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
        writer.WriteList(noise.Covariances, writer.Write);
    }

    public static NoiseModel? ReadNoise(this PayloadReader reader)
    {
        double[] levels = reader.ReadList(reader.ReadNumber);
        if (levels.Length == 0)
        {
            return null;
        }

        var noise = new NoiseModel(levels)
        {
            Spectrum = reader.ReadList(reader.ReadNumber),
            Growth = reader.ReadList(() => (reader.ReadNumber(), reader.ReadNumber())),
            Covariances = reader.ReadList(reader.ReadNumber),
        };
        long expected = (long)Math.Max(1, noise.Spectrum.Count) * levels.Length * levels.Length;
        if (noise.Covariances.Length != 0 && noise.Covariances.Length != expected)
        {
            throw new InvalidDataException("The model is damaged: the covariances of its noise do not fit its channels.");
        }

        return noise;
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
