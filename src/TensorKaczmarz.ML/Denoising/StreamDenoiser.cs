using Microsoft.ML;
using Microsoft.ML.Data;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.ML;

/// <summary>Denoises scalar columns as the channels of one recording, whose rows are time steps.</summary>
/// <param name="model">What the fit learned.</param>
/// <param name="limits">Limits on the output.</param>
/// <param name="fitNotes">What the fit had to say. It is saved, since it tells which channels the model leaves alone.</param>
internal sealed class StreamDenoiser(RecordingModel model, OutputLimits limits, IReadOnlyList<string> fitNotes) : IColumnDenoiser
{
    private const int RowsBetweenReports = 8192;

    public DenoiserKind Kind => DenoiserKind.Recording;

    public NoiseModel Noise => model.Noise;

    public IEnumerable<string> Notes => [.. fitNotes, .. limits.Notes];

    /// <summary>Reads the data once, in bounded memory.</summary>
    public static StreamDenoiser Fit(IDataView input, DataViewSchema.Column[] columns, DenoiseSettings settings, FitLog log)
    {
        long? expected = input.GetRowCount();
        long rows = 0;
        using DataViewRowCursor cursor = RowReader.OpenCursor(input, columns);
        bool MoveNext()
        {
            if (!cursor.MoveNext())
            {
                RequireSome(rows);
                return false;
            }

            if (rows % RowsBetweenReports == 0)
            {
                log.Progress($"Read {rows} rows.");
                settings.Options.OnProgress?.Invoke(expected > rows ? (double)rows / expected.Value : 0);
            }

            rows++;
            return true;
        }

        List<string> notes = [];
        string[] names = [.. columns.Select(column => column.Name)];
        var model = RecordingModel.Fit(RowsOf(cursor, columns, MoveNext), names, settings.Options, notes);
        settings.Options.OnProgress?.Invoke(1);
        log.Info($"Read {rows} rows. Their noise is {model.Noise}.");
        return new StreamDenoiser(model, new OutputLimits(settings.Clamp, forPixels: false), notes);
    }

    public static StreamDenoiser Read(PayloadReader reader, int columns)
    {
        RecordingModel model = reader.ReadRecordingModel(columns);
        var limits = new OutputLimits(reader.ReadBounds(), forPixels: false);
        return new StreamDenoiser(model, limits, reader.ReadList(reader.ReadText));
    }

    public void Write(PayloadWriter writer)
    {
        writer.WriteRecordingModel(model);
        writer.WriteBounds(limits.Bounds);
        writer.WriteList(fitNotes, writer.WriteText);
    }

    public ColumnMap Bind(DataViewSchema schema, DataViewSchema.Column[] columns, string[] outputs)
    {
        int vector = Array.FindIndex(columns, column => column.Type is VectorDataViewType);
        if (vector >= 0)
        {
            throw new ArgumentOutOfRangeException(
                null,
                $"The input column '{columns[vector].Name}' holds vectors, but the model was fitted on scalars."
            );
        }

        DataViewType type = Schemas.OutputItemType(columns.Select(column => column.Type));
        IStreamedValues Open(LookAhead rows) =>
            new Denoised(model.Denoise(RowsOf(rows.Source, columns, rows.ReadNext)), limits, columns.Length);
        return new StreamMap(schema, columns, outputs.Select(name => (name, type)), Open);
    }

    private static void RequireSome(long rows)
    {
        if (rows == 0)
        {
            throw RowReader.NoRows();
        }
    }

    private static NextRow RowsOf(DataViewRow cursor, DataViewSchema.Column[] columns, Func<bool> moveNext)
    {
        var reader = new RowReader(cursor, columns, allowMissing: true, [.. columns.Select(_ => 1)]) { InfinityIsMissing = true };
        return values =>
        {
            if (!moveNext())
            {
                return false;
            }

            reader.Read();
            reader.Values.CopyTo(values);
            return true;
        };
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
