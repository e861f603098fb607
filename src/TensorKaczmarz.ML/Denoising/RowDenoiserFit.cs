using Microsoft.ML;
using Microsoft.ML.Data;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.ML;

/// <summary>Takes the shape, the kind of values and the noise from the first rows of vector columns.</summary>
internal static class RowDenoiserFit
{
    // A row of fewer points than 32×32 shows its own noise too roughly, so such rows share one model.
    private const int FewestPointsToMeasure = 1024;

    // Reading stops at so many rows that are not blank, or at 32 MB of them.
    private const int MostLargeRows = 16;
    private const int MostSmallRows = 256;
    private const int MostValues = 1 << 22;

    public static RowDenoiser Run(IDataView input, DataViewSchema.Column[] columns, DenoiseSettings settings, FitLog log)
    {
        (RowShape shape, List<double[]> rows, long blankRows) = ReadFirstRows(input, columns, settings);
        bool pixels = settings.Clamp is null && shape.IsPicture && rows.All(OutputLimits.AreBytes);
        NoiseModel? noise = settings.Options.Noise;
        if (noise is null && rows.Count > 0)
        {
            noise = Denoising.MeasureNoise(shape.Name([.. rows.SelectMany(row => row)], pixels, rows.Count));
        }

        Cancellation.Check();
        settings.Options.OnProgress?.Invoke(1);
        log.Info($"Read {rows.Count + blankRows} rows. Their noise is {noise?.ToString() ?? "unknown"}.");

        List<string> notes = settings.Axes is null ? [shape.DescribeGuess()] : [];
        DenoiseOptions options = settings.LastingOptions;
        if (options.Noise is null && noise is not null && shape.Points < FewestPointsToMeasure)
        {
            options = options with { Noise = noise };
            notes.Add($"A row is too small to show its own noise, so all share that of the first {rows.Count}: {noise}.");
        }

        if (blankRows > 0)
        {
            notes.Add(
                rows.Count == 0
                    ? "Every row that Fit read is blank, so it learned nothing of the noise."
                    : $"Fit passed over {blankRows} of its first {blankRows + rows.Count} rows, which are blank."
            );
        }

        OutputLimits limits = pixels ? OutputLimits.ForPixels() : new OutputLimits(settings.Clamp, forPixels: false);
        return new RowDenoiser(shape, options, noise, limits) { FitNotes = notes };
    }

    // Transform is lazy, and would find these faults only when its first row is read.
    private static void RequireFit(DenoiseOptions options, NamedArray row)
    {
        var parts = DenoisingParts.Of(row, splitsChannels: false);
        _ = options.Noise?.LevelsFor(parts.Views[0].Shape.Channels);
        if (options.Hum is not null && !parts.AreSignals)
        {
            throw new ArgumentException($"Hum is removed from recordings, and each row is {row}, which has axes of space.");
        }
    }

    private static (RowShape, List<double[]>, long) ReadFirstRows(
        IDataView input,
        DataViewSchema.Column[] columns,
        DenoiseSettings settings
    )
    {
        using DataViewRowCursor cursor = RowReader.OpenCursor(input, columns);
        var reader = new RowReader(cursor, columns, allowMissing: true) { InfinityIsMissing = true };
        if (!cursor.MoveNext())
        {
            throw RowReader.NoRows();
        }

        reader.Read();
        var shape = RowShape.Of(settings.Axes, settings.Lengths, (VectorDataViewType)columns[0].Type, reader.Widths);
        RequireFit(settings.Options, shape.Name(reader.Values, areBytes: false));
        int mostRows = shape.Points < FewestPointsToMeasure ? MostSmallRows : MostLargeRows;
        int wanted = Math.Clamp(MostValues / reader.Values.Length, 1, mostRows);
        List<double[]> rows = [];
        long blankRows = 0;
        while (true)
        {
            Cancellation.Check();
            if (shape.IsBlank(reader.Values))
            {
                blankRows++;
            }
            else
            {
                settings.Options.OnProgress?.Invoke((double)rows.Count / wanted);
                rows.Add([.. reader.Values]);
            }

            if (rows.Count == wanted || !cursor.MoveNext())
            {
                return (shape, rows, blankRows);
            }

            reader.Read();
        }
    }
}
