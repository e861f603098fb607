using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>Writes the clean signal, image or volume behind each observation.</summary>
public sealed class RestoreTransformer : TensorTransformer
{
    private readonly string[] outputs;
    private readonly string[] inputs;
    private readonly IRestorer restorer;

    internal RestoreTransformer(string[] outputs, string[] inputs, IRestorer restorer)
    {
        this.outputs = outputs;
        this.inputs = inputs;
        this.restorer = restorer;
    }

    /// <summary>The ridge λ for a tensor, or the prior's weight for a PSF, as given or as taken from the data.</summary>
    public double Strength => restorer.Strength;

    /// <summary>The noise deviation, where it was given or estimated.</summary>
    public double? Noise => restorer.Noise;

    /// <summary>False only for scalar columns, which are restored as one long signal.</summary>
    public override bool IsRowToRowMapper => restorer.Width is not null;

    private protected override PayloadKind Kind => PayloadKind.Restore;

    internal static RestoreTransformer Read(PayloadReader reader)
    {
        string[] outputs = ReadNames(reader, "outputs");
        string[] inputs = ReadNames(reader, "inputs");
        ColumnNames.RequireOneEach(outputs, inputs, "input");
        var kind = (DegradationKind)reader.ReadInt();
        IRestorer restorer = kind switch
        {
            DegradationKind.Tensor when inputs.Length == 1 => TensorRestorer.Read(reader),
            DegradationKind.Blur => BlurDegradation.Read(reader, inputs.Length),
            _ => throw PayloadReader.Damaged("its degradation is not one that this release has"),
        };
        return new RestoreTransformer(outputs, inputs, restorer);
    }

    private protected override ColumnMap Bind(DataViewSchema schema, IDataView? source)
    {
        DataViewSchema.Column[] columns = Schemas.Find(schema, inputs, "input");
        int[] widths = [.. inputs.Select(_ => restorer.Width ?? 1)];
        Schemas.RequireWidths(columns, widths);
        NumberDataViewType item = Schemas.OutputItemType(columns.Select(column => column.Type));
        DataViewType type = restorer.OutputDimensions is [] ? item : new VectorDataViewType(item, restorer.OutputDimensions);
        IEnumerable<(string, DataViewType)> added = outputs.Select(name => (name, type));
        if (IsRowToRowMapper)
        {
            INewValues OpenRow(DataViewRow row) => new RowValues(this, new RowReader(row, columns, allowMissing: false, widths));
            return new ColumnMap(schema, columns, added, OpenRow);
        }

        // A recording is restored once, however many cursors read it.
        var restored = new Lazy<double[]>(() => restorer.Restore(Recording.Read(source!, columns), this));
        return new ColumnMap(schema, columns, added, row => new RecordingValues(row, restored, inputs.Length));
    }

    private protected override void Write(PayloadWriter writer)
    {
        writer.WriteList(outputs, writer.WriteText);
        writer.WriteList(inputs, writer.WriteText);
        restorer.Write(writer);
    }

    private static string[] ReadNames(PayloadReader reader, string role)
    {
        string[] names = reader.ReadList(reader.ReadText);
        return ColumnNames.Checked(names, role);
    }

    private sealed class RowValues(RestoreTransformer owner, RowReader reader) : INewValues
    {
        private double[] observed = [];
        private double[] restored = [];

        public ReadOnlySpan<double> Compute(int output)
        {
            // All the outputs of a row come from one restoration.
            reader.Read();
            if (!reader.Values.SequenceEqual(observed))
            {
                // The restorer may overwrite what it is given, so it gets a copy of its own.
                restored = owner.restorer.Restore([.. reader.Values], owner);
                observed = [.. reader.Values];
            }

            int length = restored.Length / owner.outputs.Length;
            return restored.AsSpan(output * length, length);
        }
    }

    private sealed class RecordingValues(DataViewRow row, Lazy<double[]> restored, int channels) : INewValues
    {
        public ReadOnlySpan<double> Compute(int output)
        {
            double[] values = restored.Value;
            int channelLength = values.Length / channels;
            int index = (output * channelLength) + (int)row.Position;
            return values.AsSpan(index, 1);
        }
    }
}
