using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>Saved models store these numbers.</summary>
internal enum DegradationKind
{
    Tensor = 0,
    Blur = 1,
}

/// <summary>Writes the clean signal, image or volume behind each observation.</summary>
public sealed class RestoreTransformer : TensorTransformer
{
    private readonly string[] outputs,
        inputs;
    private readonly IRestorer restorer;

    internal RestoreTransformer(string[] outputs, string[] inputs, IRestorer restorer) =>
        (this.outputs, this.inputs, this.restorer) = (outputs, inputs, restorer);

    /// <summary>The ridge λ for a tensor, or the prior's weight for a PSF, as given or as taken from the data.</summary>
    public double Strength => restorer.Strength;

    /// <summary>The noise deviation, where it was given or estimated.</summary>
    public double? Noise => restorer.Noise;

    /// <summary>False only for scalar columns, which are restored as one long signal.</summary>
    public override bool IsRowToRowMapper => restorer.Width is not null;

    private protected override PayloadKind Kind => PayloadKind.Restore;

    internal static RestoreTransformer Read(PayloadReader reader)
    {
        (string[] outputs, string[] inputs) = (
            Schemas.Names(reader.ReadList(reader.ReadText), "outputs"),
            Schemas.Names(reader.ReadList(reader.ReadText), "inputs")
        );
        Schemas.RequireOneEach(outputs, inputs, "input");
        return new RestoreTransformer(
            outputs,
            inputs,
            (DegradationKind)reader.ReadInt() switch
            {
                DegradationKind.Tensor when inputs.Length == 1 => TensorRestorer.Read(reader),
                DegradationKind.Blur => BlurDegradation.Read(reader, inputs.Length),
                _ => throw PayloadReader.Damaged("its degradation is not one that this release has"),
            }
        );
    }

    /// <summary>Every row of some scalar columns, one column after the other.</summary>
    internal static double[] ReadRecording(IDataView data, DataViewSchema.Column[] columns)
    {
        using DataViewRowCursor cursor = data.GetRowCursor(columns.DistinctBy(column => column.Index));
        var reader = new RowReader(cursor, columns, allowMissing: false, [.. columns.Select(_ => 1)]);
        List<double>[] channels = [.. columns.Select(_ => new List<double>())];
        while (cursor.MoveNext() && reader.Read())
        {
            for (int i = 0; i < channels.Length; i++)
            {
                channels[i].Add(reader.Values[i]);
            }
        }

        return [.. channels.SelectMany(channel => channel)];
    }

    private protected override ColumnMap Bind(DataViewSchema schema, IDataView? source)
    {
        DataViewSchema.Column[] columns = Schemas.Find(schema, inputs, "input");
        int[] widths = [.. inputs.Select(_ => restorer.Width ?? 1)];
        Schemas.RequireWidths(columns, widths);
        NumberDataViewType item = Schemas.OutputItemType(columns.Select(column => column.Type));
        DataViewType type = restorer.OutputDimensions is [] ? item : new VectorDataViewType(item, restorer.OutputDimensions);

        // A recording is restored once, however many cursors read it.
        var recording = new Lazy<double[]>(() => restorer.Restore(ReadRecording(source!, columns), this));
        return new ColumnMap(schema, columns, outputs.Select(name => (name, type)), row =>
            IsRowToRowMapper
                ? new RowValues(this, new RowReader(row, columns, allowMissing: false, widths))
                : new RecordingValues(row, recording, inputs.Length)
        );
    }

    private protected override void Write(PayloadWriter writer)
    {
        writer.WriteList(outputs, writer.WriteText);
        writer.WriteList(inputs, writer.WriteText);
        restorer.Write(writer);
    }

    private sealed class RowValues(RestoreTransformer owner, RowReader reader) : INewValues
    {
        private double[] observed = [],
            restored = [];

        public ReadOnlySpan<double> Compute(int output)
        {
            // All the outputs of a row come from one restoration.
            reader.Read();
            if (!reader.Values.SequenceEqual(observed))
            {
                (restored, observed) = (owner.restorer.Restore([.. reader.Values], owner), [.. reader.Values]);
            }

            int length = restored.Length / owner.outputs.Length;
            return restored.AsSpan(output * length, length);
        }
    }

    private sealed class RecordingValues(DataViewRow row, Lazy<double[]> restored, int channels) : INewValues
    {
        public ReadOnlySpan<double> Compute(int output) =>
            restored.Value.AsSpan((output * (restored.Value.Length / channels)) + (int)row.Position, 1);
    }
}
