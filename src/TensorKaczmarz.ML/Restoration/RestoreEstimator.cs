using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.ML;

/// <summary>
/// Prepares a known degradation, and takes the strength from the data. <c>ml.Transforms.Restore</c> creates it.
/// </summary>
public sealed class RestoreEstimator : IEstimator<RestoreTransformer>
{
    // The noise and the strength are a few numbers, which these first observations settle.
    private const int MostObservations = 16;

    // Large observations are held in memory together, so reading stops at 128 MB of them.
    private const int MostValues = 1 << 24;

    private readonly IHostEnvironment? environment;
    private readonly string[] outputs;
    private readonly string[] inputs;
    private readonly IDegradation degradation;

    internal RestoreEstimator(
        IHostEnvironment? environment,
        string[] outputColumnNames,
        string[] inputColumnNames,
        IDegradation degradation
    )
    {
        this.environment = environment;
        this.degradation = degradation;
        outputs = ColumnNames.Checked(outputColumnNames, nameof(outputColumnNames));
        inputs = ColumnNames.Checked(inputColumnNames, nameof(inputColumnNames));
        ColumnNames.RequireOneEach(outputs, inputs, "input");
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        SchemaShape.Column[] columns = Schemas.Find(inputSchema, inputs, "input");
        NumberDataViewType item = Schemas.OutputItemType(columns.Select(column => column.ItemType));
        IEnumerable<DataViewType> types = columns.Select(column => OutputType(column, item));
        return SchemaShapes.With(inputSchema, outputs.Zip(types));
    }

    /// <summary>Reads the first rows that are not blank, or the whole of a recording.</summary>
    public RestoreTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        DataViewSchema.Column[] columns = Schemas.Find(input.Schema, inputs, "input");
        using var log = new FitLog(environment, nameof(RestoreEstimator));
        using Cancellation.Scope watching = Cancellation.Watch(degradation.CancellationToken);
        bool isRecording = degradation.TakesRecordings && columns.All(column => column.Type is not VectorDataViewType);
        Sample sample = isRecording
            ? new Sample([Recording.Read(input, columns, degradation.TakesGaps)], BlankRows: 0)
            : ReadFirstRows(input, columns);
        List<double[]> observations = sample.Observations;
        if (observations.Count == 0 || observations[0].Length == 0)
        {
            throw RowReader.NoRows();
        }

        Cancellation.Check();
        IRestorer restorer = degradation.Fit(columns[0].Type, columns.Length, observations);
        log.Info($"Settled on strength {restorer.Strength:G3} from {observations.Count} observations.");
        return new RestoreTransformer(outputs, inputs, restorer) { FitNotes = sample.Notes };
    }

    private Sample ReadFirstRows(IDataView input, DataViewSchema.Column[] columns)
    {
        using DataViewRowCursor cursor = RowReader.OpenCursor(input, columns);
        var reader = new RowReader(cursor, columns, degradation.TakesGaps);
        List<double[]> rows = [];
        long values = 0;
        long blankRows = 0;
        while (rows.Count < MostObservations && values < MostValues && cursor.MoveNext())
        {
            Cancellation.Check();
            reader.Read();
            Schemas.RequireOneLength(reader.Widths);
            if (degradation.IsBlank(columns[0].Type, columns.Length, reader.Values))
            {
                blankRows++;
                continue;
            }

            rows.Add([.. reader.Values]);
            values += reader.Values.Length;
        }

        // A blank row still shows the size of an observation.
        bool allBlank = rows.Count == 0 && blankRows > 0;
        return new Sample(allBlank ? [reader.Values] : rows, blankRows, allBlank);
    }

    private DataViewType OutputType(SchemaShape.Column input, NumberDataViewType item) =>
        degradation.TakesRecordings ? SchemaShapes.Like(input, item) : SchemaShapes.AnyVector(item);

    /// <summary>The observations that a fit learns from, and how many blank rows it read besides.</summary>
    private sealed record Sample(List<double[]> Observations, long BlankRows, bool AllBlank = false)
    {
        public string[] Notes
        {
            get
            {
                if (AllBlank)
                {
                    return ["Every row that Fit read is blank, so it learned nothing of the noise."];
                }

                return BlankRows == 0 ? [] : [$"Fit passed over {BlankRows} of its first {Rows} rows, which are blank."];
            }
        }

        private long Rows => BlankRows + Observations.Count;
    }
}
