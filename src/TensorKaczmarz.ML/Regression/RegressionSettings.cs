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
        Outputs = ColumnNames.Checked(outputColumnNames, nameof(outputColumnNames));
        Inputs = ColumnNames.Checked(inputColumnNames, nameof(inputColumnNames));
        Labels = ColumnNames.Checked(labelColumnNames, nameof(labelColumnNames));
        ColumnNames.RequireOneEach(Outputs, Labels, "label");
        Ridge = ridge;
        Bounds = bounds;
        SkipMissing = skipMissing;
    }

    public string[] Outputs { get; }

    public string[] Inputs { get; }

    public string[] Labels { get; }

    public Ridge? Ridge { get; }

    public Bounds? Bounds { get; }

    public bool SkipMissing { get; }

    public static RegressionSettings Read(PayloadReader reader)
    {
        string[] outputs = reader.ReadList(reader.ReadText);
        string[] inputs = reader.ReadList(reader.ReadText);
        string[] labels = reader.ReadList(reader.ReadText);
        Ridge? ridge = reader.ReadRidge();
        Bounds? bounds = reader.ReadBounds();
        bool skipMissing = reader.ReadFlag();
        return new RegressionSettings(outputs, inputs, labels, ridge, bounds, skipMissing);
    }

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
