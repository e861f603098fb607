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

    /// <summary>
    /// The linear form of a recording's denoiser, which can run live. It does not adapt in time, and so removes less noise.
    /// </summary>
    /// <param name="future">The most later rows that it may wait for. With 0 it is causal.</param>
    /// <exception cref="InvalidOperationException">It was fitted on vectors, or clamps its output.</exception>
    public LaggedFilterTransformer ToFilter(int future)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(future);
        if (denoiser is not StreamDenoiser recording)
        {
            throw new InvalidOperationException("Only a denoiser of scalar columns is a filter. This one takes each row alone.");
        }

        return new LaggedFilterTransformer(recording.ToFilter(outputs, inputs, future));
    }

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
