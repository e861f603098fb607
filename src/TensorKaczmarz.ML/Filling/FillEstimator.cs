using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.ML;

/// <summary>Learns what it needs from the known values alone. <c>ml.Transforms.FillGaps</c> creates it.</summary>
public sealed class FillEstimator : IEstimator<FillTransformer>
{
    private readonly IHostEnvironment? environment;
    private readonly string[] outputs;
    private readonly string[] inputs;
    private readonly FillOptions options;
    private readonly string? axes;
    private readonly int[]? lengths;

    internal FillEstimator(
        IHostEnvironment? environment,
        string[] outputColumnNames,
        string[] inputColumnNames,
        FillOptions options,
        string? axes,
        int[]? lengths
    )
    {
        this.environment = environment;
        this.options = options with { Mask = options.Mask?.Clone() };
        this.axes = axes;
        this.lengths = lengths?.ToArray();
        outputs = ColumnNames.Checked(outputColumnNames, nameof(outputColumnNames));
        inputs = ColumnNames.Checked(inputColumnNames, nameof(inputColumnNames));
        ColumnNames.RequireOneEach(outputs, inputs, "input");
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        SchemaShape.Column[] columns = Schemas.Find(inputSchema, inputs, "input", allowIntegers: true);
        _ = AreScalars([.. columns.Select(column => column.Kind == SchemaShape.Column.VectorKind.Scalar)]);
        IEnumerable<DataViewType> types = columns.Select(column => SchemaShapes.Like(column, Schemas.Holding(column.ItemType)));
        return SchemaShapes.With(inputSchema, outputs.Zip(types));
    }

    /// <summary>Reads the whole of a recording in scalar columns, once. Of vectors it takes only the shape.</summary>
    /// <exception cref="ArgumentException">Every value is missing, or the mask does not fit.</exception>
    public FillTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        DataViewSchema.Column[] columns = Schemas.Find(input.Schema, inputs, "input", allowIntegers: true);
        bool isRecording = AreScalars([.. columns.Select(column => column.Type is not VectorDataViewType)]);
        using var log = new FitLog(environment, nameof(FillEstimator));
        using Cancellation.Scope watching = Cancellation.Watch(options.CancellationToken);
        Cancellation.Check();
        IColumnFiller filler = isRecording
            ? StreamFiller.Fit(input, columns, options, log)
            : RowFiller.Fit(input, columns, options, (axes, lengths), log);
        options.OnProgress?.Invoke(1);
        return new FillTransformer(outputs, inputs, filler);
    }

    private bool AreScalars(bool[] isScalar) =>
        ChannelColumns.AreScalars(inputs, isScalar, hasShape: axes is not null || lengths is not null);
}
