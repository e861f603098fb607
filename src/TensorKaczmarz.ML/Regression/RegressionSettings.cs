namespace TensorKaczmarz.ML;

/// <summary>What a regression is told before it sees data, and keeps after fitting.</summary>
internal sealed class RegressionSettings
{
    public RegressionSettings(
        string[] outputColumnNames,
        string[] inputColumnNames,
        string[] labelColumnNames,
        Ridge? ridge,
        Bounds? bounds,
        bool skipMissing
    )
    {
        Outputs = Schemas.Names(outputColumnNames, nameof(outputColumnNames));
        Inputs = Schemas.Names(inputColumnNames, nameof(inputColumnNames));
        Labels = Schemas.Names(labelColumnNames, nameof(labelColumnNames));
        (Ridge, Bounds, SkipMissing) = (ridge, bounds, skipMissing);
        Schemas.RequireOneEach(Outputs, Labels, "label");
    }

    public string[] Outputs { get; }

    public string[] Inputs { get; }

    public string[] Labels { get; }

    public Ridge? Ridge { get; }

    public Bounds? Bounds { get; }

    public bool SkipMissing { get; }

    public static RegressionSettings Read(PayloadReader reader) =>
        new(
            reader.ReadList(reader.ReadText),
            reader.ReadList(reader.ReadText),
            reader.ReadList(reader.ReadText),
            reader.ReadRidge(),
            reader.ReadBounds(),
            reader.ReadFlag()
        );

    public void Write(PayloadWriter writer)
    {
        writer.WriteList(Outputs, writer.WriteText);
        writer.WriteList(Inputs, writer.WriteText);
        writer.WriteList(Labels, writer.WriteText);
        writer.WriteRidge(Ridge);
        writer.WriteBounds(Bounds);
        writer.Write(SkipMissing);
    }
}
