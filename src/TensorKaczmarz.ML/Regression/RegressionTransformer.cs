using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using TensorKaczmarz.Algebra;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>What the two fitted regressions share: the learned X, its report, and the statistics it came from.</summary>
public abstract class RegressionTransformer : TensorTransformer
{
    private protected RegressionTransformer(IHostEnvironment? environment, RegressionModel model)
    {
        Environment = environment;
        Model = model;
        Filter = RowProduct.Prepare(model.Result.Solution);
    }

    /// <summary>A copy of the fitted X, of shape input channels × output channels × samples.</summary>
    public Tensor3 Coefficients => Model.Result.Solution.Clone();

    /// <summary>The report of the solve.</summary>
    public SolveResult Result => Model.Result with { Solution = Coefficients };

    /// <summary>The statistics of all the data that this model has seen.</summary>
    public RegressionStatistics Statistics => Model.Statistics;

    /// <summary>The columns that <c>Transform</c> reads.</summary>
    public IReadOnlyList<string> InputColumnNames => Array.AsReadOnly(Model.Settings.Inputs);

    /// <summary>The columns that <c>Transform</c> writes.</summary>
    public IReadOnlyList<string> OutputColumnNames => Array.AsReadOnly(Model.Settings.Outputs);

    private protected IHostEnvironment? Environment { get; }

    private protected RegressionModel Model { get; }

    private protected Spectrum Filter { get; }

    private protected sealed override ColumnMap Bind(DataViewSchema schema)
    {
        DataViewSchema.Column[] inputs = Schemas.Find(schema, Model.Settings.Inputs, "input");
        Schemas.RequireWidths(inputs, Statistics.InputWidths);
        NumberDataViewType item = Schemas.OutputItemType(inputs.Select(column => column.Type));
        IEnumerable<DataViewType> types = Statistics.Labels.Select(label => OutputType(label, item));
        return Map(schema, inputs, Model.Settings.Outputs.Zip(types));
    }

    private protected sealed override IEnumerable<string> DescribeLosses()
    {
        long skipped = Statistics.SkippedExamples;
        if (skipped > 0)
        {
            string noun = Statistics.Windowed ? "windows" : "examples";
            yield return $"Left out {skipped} of {skipped + Statistics.Examples} {noun}, which hold missing values.";
        }

        if (Model.Settings.Ridge is null && Model.Result.Ridge > 0)
        {
            yield return string.Create(
                CultureInfo.InvariantCulture,
                $"The data does not pin the plain fit down, so a ridge of {Model.Result.Ridge:G3} was added."
            );
        }

        foreach (string note in Model.Result.Notes)
        {
            yield return note;
        }
    }

    private protected sealed override void Write(PayloadWriter writer) => Model.Write(writer);

    private protected abstract ColumnMap Map(
        DataViewSchema schema,
        DataViewSchema.Column[] inputs,
        IEnumerable<(string, DataViewType)> outputs
    );

    private protected RowReader ReaderOf(DataViewRow row, DataViewSchema.Column[] inputs) =>
        new(row, inputs, Model.Settings.SkipMissing, Statistics.InputWidths);

    private DataViewType OutputType(ColumnLayout label, NumberDataViewType item)
    {
        if (!label.IsVector)
        {
            return item;
        }

        bool oneSampleARow = Statistics.Windowed || Filter.Plan.Depth == 1;
        if (oneSampleARow)
        {
            return new VectorDataViewType(item, label.Width);
        }

        return new VectorDataViewType(item, Filter.Columns, Filter.Plan.Depth);
    }
}
