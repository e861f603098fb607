using Microsoft.ML;
using Microsoft.ML.Data;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.ML;

/// <summary>Fills scalar columns as the channels of one recording, whose rows are time steps.</summary>
/// <param name="model">What the fit learned.</param>
/// <param name="options">Without a token or an observer.</param>
internal sealed class StreamFiller(GapModel model, FillOptions options) : IColumnFiller
{
    // Reading takes about this share of a fit.
    private const double ReadShare = 0.2;

    private readonly RowMask? mask = MaskOf(options, model.Channels.Length);
    private volatile string[] passNotes = [];

    public GapModel Model => model;

    /// <summary>Those of the last cursor that was read to its end.</summary>
    public IEnumerable<string> Notes => mask is null ? passNotes : [mask.Note, .. passNotes];

    /// <summary>Reads the data once, in bounded memory.</summary>
    public static StreamFiller Fit(IDataView input, DataViewSchema.Column[] columns, FillOptions options, FitLog log)
    {
        void Report(double share) => options.OnProgress?.Invoke(share);
        using DataViewRowCursor cursor = RowReader.OpenCursor(input, columns);
        Func<bool> moveNext = ChannelColumns.Reporting(cursor, input.GetRowCount(), log, share => Report(ReadShare * share));
        NextRow rows = Marked(ChannelColumns.RowsOf(cursor, columns, moveNext, input), columns, options);
        var sample = new RowSample(rows, columns.Length);
        var model = GapModel.Fit(sample, options.Outliers, share => Report(ReadShare + ((1 - ReadShare) * share)));
        log.Info($"Read {sample.Rows} rows. Their gaps are filled by {model.Method}.");
        return new StreamFiller(model, options with { CancellationToken = default, OnProgress = null });
    }

    public static StreamFiller Read(PayloadReader reader, int columns)
    {
        FillOptions options = reader.ReadFillOptions();
        return new StreamFiller(reader.ReadGapModel(columns, options.Outliers), options);
    }

    public void Write(PayloadWriter writer)
    {
        writer.WriteFillOptions(options);
        writer.WriteGapModel(model);
    }

    public ColumnMap Bind(FillBinding binding)
    {
        DataViewSchema.Column[] columns = binding.Columns;
        ChannelColumns.RequireScalars(columns);
        IStreamedValues Open(LookAhead rows)
        {
            NextRow source = Marked(ChannelColumns.RowsOf(rows.Source, columns, rows.ReadNext, binding.Source), columns, options);
            return new Pass(this, new GapStream(model, source), binding);
        }

        IEnumerable<DataViewType> types = columns.Select(column => Schemas.Holding(column.Type));
        return new StreamMap(binding.Schema, columns, binding.Outputs.Zip(types), Open);
    }

    private static RowMask? MaskOf(FillOptions options, int channels) =>
        options.Mask is null ? null : new RowMask(options.Mask, channels);

    private static NextRow Marked(NextRow source, DataViewSchema.Column[] columns, FillOptions options)
    {
        var gaps = new ColumnGaps(columns, options.Missing);
        NextRow masked = MaskOf(options, columns.Length)?.Over(source) ?? source;
        return values =>
        {
            bool more = masked(values);
            gaps.Mark(values);
            return more;
        };
    }

    private sealed class Pass(StreamFiller owner, GapStream stream, FillBinding binding) : IStreamedValues
    {
        private bool hadWork;

        public bool MoveNext()
        {
            if (!stream.MoveNext())
            {
                string[] idle = hadWork ? [] : [Filling.NothingToDo(owner.Model.RemovesOutliers)];
                owner.passNotes = [.. idle, .. stream.Tally.Describe([.. binding.Columns.Select(column => column.Name)])];
                return false;
            }

            ReadOnlySpan<CellFate> fates = stream.Fates;
            if (fates.ContainsAnyExcept(CellFate.Kept, CellFate.Ignored))
            {
                hadWork = true;
                int filled = fates.Count(CellFate.Filled);
                int left = fates.Count(CellFate.Left);
                binding.OnRow?.Invoke(new FilledRow(stream.Tally.Rows - 1, filled, left, stream.Outliers, heldBackError: null));
            }

            return true;
        }

        public ReadOnlySpan<double> Compute(int output) => stream.Values.Slice(output, 1);
    }
}
