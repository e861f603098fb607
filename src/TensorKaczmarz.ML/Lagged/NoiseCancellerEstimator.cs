using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>Sets up an adaptive noise canceller. <c>ml.Transforms.CancelNoise</c> creates it.</summary>
public sealed class NoiseCancellerEstimator : IEstimator<NoiseCancellerTransformer>
{
    private readonly IHostEnvironment? environment;
    private readonly string[] outputs;
    private readonly string[] references;
    private readonly string[] primaries;
    private readonly NoiseCancellerOptions options;

    internal NoiseCancellerEstimator(
        IHostEnvironment? environment,
        string[] outputColumnNames,
        string[] referenceColumnNames,
        string[] primaryColumnNames,
        NoiseCancellerOptions options
    )
    {
        this.environment = environment;
        this.options = options;
        outputs = ColumnNames.Checked(outputColumnNames, nameof(outputColumnNames));
        references = ColumnNames.Checked(referenceColumnNames, nameof(referenceColumnNames));
        primaries = ColumnNames.Checked(primaryColumnNames, nameof(primaryColumnNames));
        CancellerModel.RequireNames(outputs, references, primaries);
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        SchemaShape.Column[] referenceColumns = Schemas.Find(inputSchema, references, "reference", allowIntegers: true);
        SchemaShape.Column[] primaryColumns = Schemas.Find(inputSchema, primaries, "primary", allowIntegers: true);
        if (options.GroupColumnName is string group && inputSchema.All(column => column.Name != group))
        {
            throw GroupWatch.Missing(group, inputSchema.Select(column => column.Name));
        }

        SchemaShape.Column[] read = [.. referenceColumns, .. primaryColumns];
        NumberDataViewType item = Schemas.OutputItemType(read.Select(column => Schemas.Holding(column.ItemType)));
        return SchemaShapes.With(inputSchema, outputs.Zip(primaryColumns.Select(primary => SchemaShapes.Like(primary, item))));
    }

    /// <summary>
    /// Learns nothing, since <c>Transform</c> does. It reads no row, unless it needs the first for the length of a vector.
    /// </summary>
    public NoiseCancellerTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        using var log = new FitLog(environment, nameof(NoiseCancellerEstimator));
        DataViewSchema.Column[] read = CancellerModel.Find(input.Schema, references, primaries);
        if (options.GroupColumnName is string group && GroupWatch.Find(input.Schema, group) is null)
        {
            throw GroupWatch.Missing(group, input.Schema.Where(column => !column.IsHidden).Select(column => column.Name));
        }

        ColumnLayout[] layout = [.. read.Zip(WidthsOf(input, read), ColumnLayout.Of)];
        var columns = new FilterColumns(layout[..references.Length], layout[references.Length..], options.GroupColumnName);
        var shape = new LagShape(columns.InputChannels.Length, columns.LabelChannels.Length, options.Past, options.Future);
        var setup = CancellerSetup.Of(shape, options.Forgetting, start: null);
        log.Info($"Each primary has {shape.Size} weights, and the forgetting factor is {setup.Forgetting}.");
        return new NoiseCancellerTransformer(new CancellerModel(outputs, columns, setup));
    }

    private static int[] WidthsOf(IDataView input, DataViewSchema.Column[] columns)
    {
        int[] declared = [.. columns.Select(column => column.Type is VectorDataViewType vector ? vector.Size : 1)];
        if (!declared.Contains(0))
        {
            return declared;
        }

        using DataViewRowCursor cursor = RowReader.OpenCursor(input, columns);
        if (!cursor.MoveNext())
        {
            throw RowReader.NoRows();
        }

        var reader = new RowReader(cursor, columns, allowMissing: true, source: input) { InfinityIsMissing = true };
        reader.Read();
        return reader.Widths;
    }
}
