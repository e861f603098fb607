namespace TensorKaczmarz.ML;

/// <summary>What a regression is told before it sees data, and keeps after fitting.</summary>
internal sealed class RegressionSettings
{
    public RegressionSettings(string[] outputColumnNames, string[] inputColumnNames, string[] labelColumnNames, Ridge? ridge, bool skipMissing)
    {
        Outputs = Schemas.Names(outputColumnNames, nameof(outputColumnNames));
        Inputs = Schemas.Names(inputColumnNames, nameof(inputColumnNames));
        Labels = Schemas.Names(labelColumnNames, nameof(labelColumnNames));
        (Ridge, SkipMissing) = (ridge, skipMissing);
        if (Outputs.Length != Labels.Length || Outputs.Distinct().Count() != Outputs.Length)
        {
            throw new ArgumentException(
                $"Each of the {Labels.Length} label columns needs an output name of its own, but the names are: {string.Join(", ", Outputs)}.",
                nameof(outputColumnNames));
        }
    }

    public string[] Outputs { get; }

    public string[] Inputs { get; }

    public string[] Labels { get; }

    public Ridge? Ridge { get; }

    public bool SkipMissing { get; }

    public static RegressionSettings Read(PayloadReader reader)
    {
        (string[] outputs, string[] inputs, string[] labels) = (reader.ReadList(reader.ReadText), reader.ReadList(reader.ReadText), reader.ReadList(reader.ReadText));
        try
        {
            return new RegressionSettings(outputs, inputs, labels, reader.ReadRidge(), reader.ReadFlag());
        }
        catch (ArgumentException)
        {
            throw PayloadReader.Damaged("its column names do not fit together");
        }
    }

    public void Write(PayloadWriter writer)
    {
        writer.WriteList(Outputs, writer.WriteText);
        writer.WriteList(Inputs, writer.WriteText);
        writer.WriteList(Labels, writer.WriteText);
        writer.WriteRidge(Ridge);
        writer.Write(SkipMissing);
    }
}
