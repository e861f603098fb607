using Microsoft.ML;

namespace TensorKaczmarz.ML;

/// <summary>Writes its input columns without their noise.</summary>
public sealed class DenoiseTransformer : TensorTransformer
{
    private readonly string[] outputs;
    private readonly string[] inputs;
    private readonly IColumnDenoiser denoiser;

    internal DenoiseTransformer(string[] outputs, string[] inputs, IColumnDenoiser denoiser)
    {
        this.outputs = outputs;
        this.inputs = inputs;
        this.denoiser = denoiser;
    }

    /// <summary>The noise as it was given, or as <c>Fit</c> measured it. It is null if every row was blank.</summary>
    public NoiseModel? Noise => denoiser.Noise;

    /// <summary>False only for scalar columns, where a row needs its neighbours.</summary>
    public override bool IsRowToRowMapper => denoiser.Kind == DenoiserKind.Rows;

    private protected override PayloadKind Kind => PayloadKind.Denoise;

    internal static DenoiseTransformer Read(PayloadReader reader)
    {
        (string[] outputs, string[] inputs) = ChannelColumns.ReadNames(reader);
        IColumnDenoiser denoiser = (DenoiserKind)reader.ReadInt() switch
        {
            DenoiserKind.Rows => RowDenoiser.Read(reader, inputs.Length),
            DenoiserKind.Recording => StreamDenoiser.Read(reader, inputs.Length),
            _ => throw PayloadReader.Damaged("its denoiser is not one that this release has"),
        };
        return new DenoiseTransformer(outputs, inputs, denoiser);
    }

    private protected override ColumnMap Bind(DataViewSchema schema) =>
        denoiser.Bind(schema, Schemas.Find(schema, inputs, "input"), outputs);

    private protected override IEnumerable<string> DescribeLosses() => denoiser.Notes;

    private protected override void Write(PayloadWriter writer)
    {
        writer.WriteList(outputs, writer.WriteText);
        writer.WriteList(inputs, writer.WriteText);
        writer.Write((int)denoiser.Kind);
        denoiser.Write(writer);
    }
}
