using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.ML;

/// <summary>Learns what it needs from the noisy data alone. <c>ml.Transforms.Denoise</c> creates it.</summary>
public sealed class DenoiseEstimator : IEstimator<DenoiseTransformer>
{
    private readonly IHostEnvironment? environment;
    private readonly string[] outputs;
    private readonly string[] inputs;
    private readonly DenoiseSettings settings;

    internal DenoiseEstimator(
        IHostEnvironment? environment,
        string[] outputColumnNames,
        string[] inputColumnNames,
        DenoiseSettings settings
    )
    {
        this.environment = environment;
        this.settings = settings;
        outputs = ColumnNames.Checked(outputColumnNames, nameof(outputColumnNames));
        inputs = ColumnNames.Checked(inputColumnNames, nameof(inputColumnNames));
        ColumnNames.RequireOneEach(outputs, inputs, "input");
        if (settings.Options is { Hum: not null, Rate: null })
        {
            throw new ArgumentException("Removing hum needs the sampling rate, which columns do not hold. Give Rate beside Hum.");
        }
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        SchemaShape.Column[] columns = Schemas.Find(inputSchema, inputs, "input");
        _ = AreScalars([.. columns.Select(column => column.Kind == SchemaShape.Column.VectorKind.Scalar)]);
        NumberDataViewType item = Schemas.OutputItemType(columns.Select(column => column.ItemType));
        return SchemaShapes.With(inputSchema, outputs.Zip(columns.Select(column => SchemaShapes.Like(column, item))));
    }

    /// <summary>Reads the first vectors that are not blank, or the whole of a recording in scalar columns.</summary>
    public DenoiseTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        DataViewSchema.Column[] columns = Schemas.Find(input.Schema, inputs, "input");
        bool isRecording = AreScalars([.. columns.Select(column => column.Type is not VectorDataViewType)]);
        using var log = new FitLog(environment, nameof(DenoiseEstimator));
        using Cancellation.Scope watching = Cancellation.Watch(settings.Options.CancellationToken);
        Cancellation.Check();
        if (isRecording)
        {
            return new DenoiseTransformer(outputs, inputs, StreamDenoiser.Fit(input, columns, settings, log));
        }

        return new DenoiseTransformer(outputs, inputs, RowDenoiserFit.Run(input, columns, settings, log));
    }

    private bool AreScalars(bool[] isScalar) =>
        ChannelColumns.AreScalars(inputs, isScalar, hasShape: settings.Axes is not null || settings.Lengths is not null);
}
