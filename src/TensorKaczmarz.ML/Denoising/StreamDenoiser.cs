using Microsoft.ML;
using Microsoft.ML.Data;
using TensorKaczmarz.Regression;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.ML;

/// <summary>Denoises scalar columns as the channels of one recording, whose rows are time steps.</summary>
/// <param name="model">What the fit learned.</param>
/// <param name="limits">Limits on the output.</param>
/// <param name="fitNotes">What the fit had to say. It is saved, since it tells which channels the model leaves alone.</param>
internal sealed class StreamDenoiser(RecordingModel model, OutputLimits limits, IReadOnlyList<string> fitNotes) : IColumnDenoiser
{
    public DenoiserKind Kind => DenoiserKind.Recording;

    public NoiseModel Noise => model.Noise;

    public IEnumerable<string> Notes => [.. fitNotes, .. limits.Notes];

    /// <summary>Reads the data once, in bounded memory.</summary>
    public static RecordingSurvey Survey(IDataView input, DataViewSchema.Column[] columns, DenoiseOptions options, FitLog log)
    {
        using DataViewRowCursor cursor = RowReader.OpenCursor(input, columns);
        Func<bool> moveNext = ChannelColumns.Reporting(cursor, input.GetRowCount(), log, options.OnProgress);
        return RecordingSurvey.Of(ChannelColumns.RowsOf(cursor, columns, moveNext), columns.Length, options);
    }

    public static StreamDenoiser Fit(RecordingSurvey survey, string[] names, DenoiseSettings settings, FitLog log)
    {
        List<string> notes = [];
        var model = RecordingModel.Fit(survey, names, settings.Options, notes);
        settings.Options.OnProgress?.Invoke(1);
        log.Info($"Read {survey.Summary.Rows} rows. Their noise is {model.Noise}.");
        return new StreamDenoiser(model, new OutputLimits(settings.Clamp, forPixels: false), notes);
    }

    public static StreamDenoiser Read(PayloadReader reader, int columns)
    {
        RecordingModel model = reader.ReadRecordingModel(columns);
        var limits = new OutputLimits(reader.ReadBounds(), forPixels: false);
        return new StreamDenoiser(model, limits, reader.ReadList(reader.ReadText));
    }

    /// <summary>Its linear filter, with at most so many future rows.</summary>
    public LaggedModel ToFilter(string[] outputs, string[] inputs, int future)
    {
        if (limits.Bounds is not null)
        {
            throw new InvalidOperationException("This denoiser clamps its output, which a linear filter cannot do.");
        }

        RowFilter filter = LinearDenoiser.Of(model, future);
        ColumnLayout[] channels = [.. inputs.Select(name => new ColumnLayout(name, Width: 1, IsVector: false))];
        var result = new SolveResult(filter.ToTensor(), new DirectSolver().Name, StopReason.SolvedDirectly);
        var columns = new FilterColumns(channels, channels, Group: null);
        return new LaggedModel(outputs, columns, filter, result) { Notes = [.. fitNotes] };
    }

    public void Write(PayloadWriter writer)
    {
        writer.WriteRecordingModel(model);
        writer.WriteBounds(limits.Bounds);
        writer.WriteList(fitNotes, writer.WriteText);
    }

    public ColumnMap Bind(DataViewSchema schema, DataViewSchema.Column[] columns, string[] outputs)
    {
        ChannelColumns.RequireScalars(columns);
        DataViewType type = Schemas.OutputItemType(columns.Select(column => column.Type));
        IStreamedValues Open(LookAhead rows) =>
            new Denoised(model.Denoise(ChannelColumns.RowsOf(rows.Source, columns, rows.ReadNext)), limits, columns.Length);
        return new StreamMap(schema, columns, outputs.Select(name => (name, type)), Open);
    }

    private sealed class Denoised(NextRow next, OutputLimits limits, int channels) : IStreamedValues
    {
        private readonly double[] current = new double[channels];

        public bool MoveNext()
        {
            if (!next(current))
            {
                return false;
            }

            limits.Apply(current, exempt: false);
            return true;
        }

        public ReadOnlySpan<double> Compute(int output) => current.AsSpan(output, 1);
    }
}
