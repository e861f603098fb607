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

    /// <summary>The blur that <c>Fit</c> found, under <see cref="Psf.Auto"/>. If it found none, rows pass unchanged.</summary>
    public PsfEstimate? Estimate => restorer.Estimate;

    /// <summary>False only for scalar columns, which are restored as one long signal.</summary>
    public override bool IsRowToRowMapper => restorer.Width is not null;

    private protected override PayloadKind Kind => PayloadKind.Restore;

    /// <summary>What the fit says of the rows that it read. It is not saved.</summary>
    internal IReadOnlyList<string> FitNotes { get; init; } = [];

    internal static RestoreTransformer Read(PayloadReader reader)
    {
        string[] outputs = ReadNames(reader, "outputs");
        string[] inputs = ReadNames(reader, "inputs");
        ColumnNames.RequireOneEach(outputs, inputs, "input");
        var kind = (DegradationKind)reader.ReadInt();
        IRestorer restorer = kind switch
        {
            DegradationKind.Tensor when inputs.Length == 1 => TensorRestorer.Read(reader),
            DegradationKind.Blur or DegradationKind.BlurWithFlaws or DegradationKind.EstimatedBlur =>
                BlurRestorer.Read(reader, kind, inputs.Length),
            _ => throw PayloadReader.Damaged("its degradation is not one that this release has"),
        };
        return new RestoreTransformer(outputs, inputs, restorer);
    }

    private protected override ColumnMap Bind(DataViewSchema schema)
    {
        DataViewSchema.Column[] columns = Schemas.Find(schema, inputs, "input");
        int[] widths = [.. inputs.Select(_ => restorer.Width ?? 1)];
        Schemas.RequireWidths(columns, widths);
        NumberDataViewType item = Schemas.OutputItemType(columns.Select(column => column.Type));
        DataViewType type = restorer.OutputDimensions is [] ? item : new VectorDataViewType(item, restorer.OutputDimensions);
        IEnumerable<(string, DataViewType)> added = outputs.Select(name => (name, type));
        bool takesGaps = restorer.TakesGaps;
        if (IsRowToRowMapper)
        {
            INewValues OpenRow(DataViewRow row) =>
                new RowValues(new RowReader(row, columns, takesGaps, widths), outputs.Length, Restore);
            return new RowMap(schema, columns, added, OpenRow);
        }

        // A recording is restored once, however many cursors read it.
        var last = new LastResult(Restore);
        return new StreamMap(schema, columns, added, rows => new RecordingValues(rows, columns, takesGaps, last));
    }

    private protected override IEnumerable<string> DescribeLosses() => FitNotes.Concat(restorer.Notes);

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

    private double[] Restore(double[] observation) => restorer.Restore(observation, this);

    private sealed class RecordingValues(LookAhead rows, DataViewSchema.Column[] columns, bool takesGaps, LastResult last)
        : IStreamedValues
    {
        private double[] restored = [];
        private int length;
        private int position = -1;

        public bool MoveNext()
        {
            if (position < 0)
            {
                double[] recording = Recording.Read(rows.Source, columns, takesGaps, rows.ReadNext);
                length = recording.Length / columns.Length;
                restored = length == 0 ? [] : last.Of(recording);
            }

            position++;
            return position < length;
        }

        public ReadOnlySpan<double> Compute(int output) => restored.AsSpan((output * length) + position, 1);
    }
}
