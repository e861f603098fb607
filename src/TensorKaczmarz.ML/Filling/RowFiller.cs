using Microsoft.ML;
using Microsoft.ML.Data;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.ML;

/// <summary>Fills the signal, the image or the volume in each row of vector columns, from its own known values.</summary>
/// <param name="shape">What a row holds.</param>
/// <param name="options">Without a token or an observer.</param>
/// <param name="fitNotes">What the fit guessed. It is not saved.</param>
internal sealed class RowFiller(RowShape shape, FillOptions options, string[] fitNotes) : IColumnFiller
{
    private const int MostColours = 4;

    // Transform is lazy, so vectors of uneven lengths are better found here.
    private const int RowsChecked = 16;

    private readonly RowNotes rowNotes = new();

    public IEnumerable<string> Notes => [.. fitNotes, .. rowNotes.Describe()];

    /// <summary>Reads the first rows, and on to one that has a value.</summary>
    public static RowFiller Fit(
        IDataView input,
        DataViewSchema.Column[] columns,
        FillOptions options,
        (string? Axes, int[]? Lengths) given,
        FitLog log
    )
    {
        using DataViewRowCursor cursor = RowReader.OpenCursor(input, columns);
        Func<bool> moveNext = ChannelColumns.Reporting(cursor, input.GetRowCount(), log, onProgress: null);
        var reader = new RowReader(cursor, columns, allowMissing: true) { InfinityIsMissing = true };
        RowShape? shape = null;
        bool hasValue = false;
        for (long rows = 0; (rows < RowsChecked || !hasValue) && moveNext(); rows++)
        {
            Cancellation.Check();
            reader.Read();
            shape ??= RowShape.Of(given.Axes, given.Lengths, (VectorDataViewType)columns[0].Type, reader.Widths);
            new ColumnGaps(columns, options.Missing).Mark(reader.Values);
            hasValue = hasValue || HasValue(shape.Name(reader.Values, areBytes: false), options);
        }

        if (shape is null || !hasValue)
        {
            throw GapModel.AllMissing();
        }

        log.Info($"Each row is filled from its own known values, as {shape.Axes}.");
        FillOptions lasting = options with { CancellationToken = default, OnProgress = null };
        return new RowFiller(shape, lasting, given.Axes is null ? [shape.DescribeGuess()] : []);
    }

    public static RowFiller Read(PayloadReader reader, int columns) =>
        new(RowShape.Read(reader, columns), reader.ReadFillOptions(), []);

    public void Write(PayloadWriter writer)
    {
        shape.Write(writer);
        writer.WriteFillOptions(options);
    }

    public ColumnMap Bind(FillBinding binding)
    {
        DataViewSchema.Column[] columns = binding.Columns;
        int[] widths = [.. columns.Select(_ => shape.Width)];
        Schemas.RequireWidths(columns, widths);
        var gaps = new ColumnGaps(columns, options.Missing);
        DataViewType TypeOf(DataViewSchema.Column column) =>
            new VectorDataViewType(Schemas.Holding(Schemas.ItemType(column.Type)), shape.CellLengths);

        INewValues Open(DataViewRow row)
        {
            var reader = new RowReader(row, columns, allowMissing: true, widths) { InfinityIsMissing = true };
            FillResult? result = null;
            double[] Compute(double[] values)
            {
                gaps.Mark(values);
                result = Fill(values);
                return values;
            }

            return new Observed(new RowValues(reader, columns.Length, Compute), row, () => Report(row, result, binding.OnRow));
        }

        return new RowMap(binding.Schema, columns, binding.Outputs.Zip(columns.Select(TypeOf)), Open);
    }

    private static bool HasValue(NamedArray row, FillOptions options) =>
        GapMarks.Find(row, options with { Missing = null }, []).IsGap.Contains(false);

    private void Report(DataViewRow row, FillResult? result, Action<FilledRow>? onRow)
    {
        if (result is null || result.Filled + result.Left + result.Outliers.Count > 0)
        {
            int left = result?.Left ?? shape.Size;
            onRow?.Invoke(new FilledRow(row.Position, result?.Filled ?? 0, left, result?.Outliers ?? [], result?.HeldBackError));
        }
    }

    // Null if the row has no value, which must not stop the rows after it.
    private FillResult? Fill(double[] values)
    {
        if (!HasValue(shape.Name(values, areBytes: false), options))
        {
            Array.Fill(values, double.NaN);
            rowNotes.Add(["A row with no data stays missing."]);
            return null;
        }

        // ConvertToImage would wrap a pixel that passed 255.
        double[] known = Array.FindAll(values, double.IsFinite);
        bool arePixels = shape.IsPicture && shape.Size <= MostColours * shape.Points && OutputLimits.AreBytes(known);
        FillResult result = Filling.FillInPlace(shape.Name(values, arePixels), options with { Missing = null });
        rowNotes.Add(result.Notes);
        return result;
    }

    /// <summary>Reports each row once, however many of its columns are read, and even if it equals the row before.</summary>
    private sealed class Observed(RowValues values, DataViewRow row, Action report) : INewValues
    {
        private long reported = -1;

        public ReadOnlySpan<double> Compute(int output)
        {
            ReadOnlySpan<double> computed = values.Compute(output);
            if (row.Position != reported)
            {
                reported = row.Position;
                report();
            }

            return computed;
        }
    }
}
