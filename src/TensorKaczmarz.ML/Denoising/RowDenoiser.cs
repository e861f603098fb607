using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>Denoises the signal, the image or the volume in each row of vector columns.</summary>
/// <param name="shape">What a row holds.</param>
/// <param name="options">Where they hold no noise, each row's own is measured.</param>
/// <param name="noise">What the fit was given or measured.</param>
/// <param name="limits">Limits on the output.</param>
internal sealed class RowDenoiser(RowShape shape, DenoiseOptions options, NoiseModel? noise, OutputLimits limits)
    : IColumnDenoiser
{
    private readonly RowNotes rowNotes = new();

    public DenoiserKind Kind => DenoiserKind.Rows;

    public NoiseModel? Noise => noise;

    /// <summary>What the fit guessed and passed over. It is not saved.</summary>
    public IReadOnlyList<string> FitNotes { get; init; } = [];

    public IEnumerable<string> Notes => [.. FitNotes, .. limits.Notes, .. rowNotes.Describe()];

    public static RowDenoiser Read(PayloadReader reader, int columns)
    {
        var shape = RowShape.Read(reader, columns);
        DenoiseOptions options = reader.ReadDenoiseOptions();
        NoiseModel? noise = reader.ReadNoise();
        return new RowDenoiser(shape, options, noise, OutputLimits.Read(reader));
    }

    public void Write(PayloadWriter writer)
    {
        shape.Write(writer);
        writer.WriteDenoiseOptions(options);
        writer.WriteNoise(noise);
        limits.Write(writer);
    }

    public ColumnMap Bind(DataViewSchema schema, DataViewSchema.Column[] columns, string[] outputs)
    {
        int[] widths = [.. columns.Select(_ => shape.Width)];
        Schemas.RequireWidths(columns, widths);
        NumberDataViewType item = Schemas.OutputItemType(columns.Select(column => column.Type));
        DataViewType type = new VectorDataViewType(item, shape.CellLengths);

        INewValues Open(DataViewRow row)
        {
            var reader = new RowReader(row, columns, allowMissing: true, widths) { InfinityIsMissing = true };
            return new RowValues(reader, outputs.Length, Denoise);
        }

        return new RowMap(schema, columns, outputs.Select(name => (name, type)), Open);
    }

    private double[] Denoise(double[] row)
    {
        bool exempt = limits.Exempts(row);
        DenoiseResult result = Denoising.DenoiseInPlace(shape.Name(row, areBytes: limits.AreForPixels && !exempt), options);
        rowNotes.Add(result.Notes);
        limits.Apply(row, exempt);
        return row;
    }
}
