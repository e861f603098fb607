using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;

namespace TensorKaczmarz.ML;

/// <summary>Prepares a known degradation, and takes the strength from the data. <c>ml.Transforms.Restore</c> creates it.</summary>
public sealed class RestoreEstimator : IEstimator<RestoreTransformer>
{
    // The noise and the strength are a few numbers, which these first observations settle.
    private const int MostObservations = 16,
        MostValues = 1 << 24;

    private readonly IHostEnvironment? environment;
    private readonly string[] outputs,
        inputs;
    private readonly IDegradation degradation;

    internal RestoreEstimator(
        IHostEnvironment? environment,
        string[] outputColumnNames,
        string[] inputColumnNames,
        IDegradation degradation
    )
    {
        (this.environment, this.degradation) = (environment, degradation);
        (outputs, inputs) = (
            Schemas.Names(outputColumnNames, nameof(outputColumnNames)),
            Schemas.Names(inputColumnNames, nameof(inputColumnNames))
        );
        Schemas.RequireOneEach(outputs, inputs, "input");
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        SchemaShape.Column[] columns = Schemas.Find(
            inputSchema ?? throw new ArgumentNullException(nameof(inputSchema)),
            inputs,
            "input"
        );
        NumberDataViewType item = Schemas.OutputItemType(columns.Select(column => column.ItemType));
        return Schemas.With(
            inputSchema,
            outputs.Zip(columns, (name, column) =>
                (name, degradation.TakesRecordings ? Schemas.Like(column, item) : new VectorDataViewType(item, 1))
            )
        );
    }

    /// <summary>Reads the first rows, or the whole of a recording.</summary>
    public RestoreTransformer Fit(IDataView input)
    {
        DataViewSchema.Column[] columns = Schemas.Find(
            (input ?? throw new ArgumentNullException(nameof(input))).Schema,
            inputs,
            "input"
        );
        using var log = new FitLog(environment, nameof(RestoreEstimator));
        bool recording = degradation.TakesRecordings && columns.All(column => column.Type is not VectorDataViewType);
        List<double[]> observations = recording
            ? [RestoreTransformer.ReadRecording(input, columns)]
            : ReadFirstRows(input, columns);
        if (observations is [] or [[]])
        {
            throw new ArgumentException("Too few rows: the data has none.");
        }

        degradation.CancellationToken.ThrowIfCancellationRequested();
        IRestorer restorer = degradation.Fit(columns[0].Type, columns.Length, observations);
        log.Info($"Settled on strength {restorer.Strength:G3} from {observations.Count} observations.");
        return new RestoreTransformer(outputs, inputs, restorer);
    }

    private static List<double[]> ReadFirstRows(IDataView input, DataViewSchema.Column[] columns)
    {
        using DataViewRowCursor cursor = input.GetRowCursor(columns.DistinctBy(column => column.Index));
        var reader = new RowReader(cursor, columns, allowMissing: false);
        List<double[]> rows = [];
        while (rows.Count < MostObservations && (long)rows.Count * reader.Values.Length < MostValues && cursor.MoveNext())
        {
            reader.Read();
            rows.Add([.. reader.Values]);
        }

        return reader.Widths.Distinct().Count() <= 1
            ? rows
            : throw new ArgumentException(
                $"The input columns are channels, so they need one length, but they have {string.Join(", ", reader.Widths)} values."
            );
    }
}
