using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Restoration;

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

    /// <summary>A copy of the input columns' names.</summary>
    internal string[] Inputs => [.. inputs];

    /// <summary>As they were given. Only <c>Hum</c> and <c>Rate</c> change what <see cref="Gather"/> returns.</summary>
    internal DenoiseOptions Options => settings.Options;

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
            RecordingSurvey survey = StreamDenoiser.Survey(input, columns, Options, log);
            return new DenoiseTransformer(outputs, inputs, StreamDenoiser.Fit(survey, inputs, settings, log));
        }

        return new DenoiseTransformer(outputs, inputs, RowDenoiserFit.Run(input, columns, settings, log));
    }

    /// <summary>Reads one recording in scalar columns, for a model of many. Its hum is removed first, if that is asked.</summary>
    /// <exception cref="ArgumentException">The input columns are missing, or hold vectors.</exception>
    public DenoiseStatistics Gather(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        DataViewSchema.Column[] columns = Schemas.Find(input.Schema, inputs, "input");
        if (!AreScalars([.. columns.Select(column => column.Type is not VectorDataViewType)]))
        {
            throw new ArgumentOutOfRangeException(
                null,
                $"Statistics are gathered from a recording in scalar columns, but '{inputs[0]}' holds vectors. Call Fit on those."
            );
        }

        using var log = new FitLog(environment, nameof(DenoiseEstimator));
        using Cancellation.Scope watching = Cancellation.Watch(Options.CancellationToken);
        Cancellation.Check();
        RecordingSurvey survey = StreamDenoiser.Survey(input, columns, Options, log);
        Options.OnProgress?.Invoke(1);
        return new DenoiseStatistics(inputs, survey);
    }

    /// <summary>Learns from statistics, without the data. Those of one recording give the model that its rows give.</summary>
    /// <exception cref="ArgumentException">They were gathered from other columns, or with another rate or hum.</exception>
    public DenoiseTransformer Fit(DenoiseStatistics statistics)
    {
        ArgumentNullException.ThrowIfNull(statistics);
        _ = AreScalars([.. inputs.Select(_ => true)]);
        if (statistics.DifferenceFrom(inputs, Options.Rate, Options.Hum) is { } difference)
        {
            throw new ArgumentException($"The statistics were gathered {difference}.", nameof(statistics));
        }

        using var log = new FitLog(environment, nameof(DenoiseEstimator));
        using Cancellation.Scope watching = Cancellation.Watch(Options.CancellationToken);
        Cancellation.Check();
        return new DenoiseTransformer(outputs, inputs, StreamDenoiser.Fit(statistics.Survey, inputs, settings, log));
    }

    private bool AreScalars(bool[] isScalar) =>
        ChannelColumns.AreScalars(inputs, isScalar, hasShape: settings.Axes is not null || settings.Lengths is not null);
}
