using System.Text.Json.Serialization;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Jobs;

/// <summary>Fills gaps and replaces outliers in pictures, volumes and recordings, as <c>tkz fill</c> does.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed record FillJob : RestoreJob
{
    private static readonly MaskCache<MaskFile> Masks = new(path => new MaskFile(path));

    /// <summary>A value that marks a gap, or a picture's level. NaN, infinite values and empty cells always do.</summary>
    public double? Missing { get; init; }

    /// <summary>The path of an array, a picture or a table that marks gaps where it is not zero.</summary>
    public string? Mask { get; init; }

    /// <summary>Whether also to find the values that do not fit the rest, and replace them.</summary>
    public bool Outliers { get; init; }

    /// <summary>Where to save the outliers' places, as a CSV list or a mask. It implies <see cref="Outliers"/>.</summary>
    public string? SaveOutliers { get; init; }

    /// <summary>The channels and the rate of a recording.</summary>
    public TableSettings Table { get; init; } = new();

    internal override RestoreJob WithPaths(Func<string, string> map) =>
        this with { Mask = Mapped(Mask, map), SaveOutliers = Mapped(SaveOutliers, map) };

    private protected override void Check(int inputCount)
    {
        if (SaveOutliers is not null && inputCount > 1)
        {
            throw new ArgumentException($"--save-outliers names one file, so it takes one input, and there are {inputCount}.");
        }

        _ = Masks.Of(this, Mask);
        _ = ToOptions();
    }

    private protected override FileReport Restore(RestoreRun run)
    {
        MaskFile? marks = Masks.Of(this, Mask);
        string? comparison = run.Observer.ComparisonPath;
        Clashes.RequireDifferent(run.Output.Path, marks?.Path);
        Clashes.RequireDifferent(comparison, marks?.Path);
        Clashes.RequireDifferent(SaveOutliers, run.Input, run.Output.Path, comparison, marks?.Path);

        OutputFile? list = run.OpenFurther(SaveOutliers);
        FillOptions options = ToOptions() with { CancellationToken = run.Token };
        return ArrayFile.Claims(run.Input)
            ? FillArray(run, options with { Mask = marks?.ForArray() }, list)
            : FillTable(run, options, marks, list);
    }

    private static IEnumerable<string> NotesOnFormats(ArrayFile source, FillOptions options)
    {
        if (source.NoData is double noData && options.Missing is double given && (float)given != (float)noData)
        {
            yield return "--missing took the place of the file's no-data value, so cells with that were used as real values.";
        }

        if (source.Format == "JPEG" && options.Missing is not null)
        {
            yield return "JPEG compression moves values off the mark of a gap, so many gaps may have been missed. Give --mask.";
        }
    }

    private static string[] Save(RestoreRun run, ArrayFile source, FillResult result)
    {
        const string Moved = "JPEG compression moves the known values a little too. A .png keeps them exactly.";
        IReadOnlyList<string> losses = source.Save(run.Output, result.Data);
        return RestoreRun.NamesJpeg(run.Output.Path) ? [.. losses, Moved] : [.. losses];
    }

    private static FileReport ReportOn(FillResult result, double white, bool soughtOutliers, string[] notes)
    {
        string axes = result.Data.Axes;
        bool areNamed = result.Data.ChannelNames.Count == result.ChannelErrors.Count;
        IEnumerable<double> errors = result.ChannelErrors.Select(error => white * error);
        var report = new GapReport(result.Filled, result.Left, soughtOutliers ? result.Outliers.Count : null, result.Method)
        {
            Error = white * result.HeldBackError,
            White = white,
            Channels = [.. errors.Select((error, i) => (areNamed ? result.Data.ChannelNames[i] : null, error))],
        };
        string fields = JsonFields.ToText(writer =>
        {
            writer.WriteString("axes", axes);
            report.WriteFields(writer);
        });
        return new FileReport(report.Describe(result.Data.ToString()), notes, fields);
    }

    private FillOptions ToOptions() => new() { Missing = Missing, Outliers = Outliers || SaveOutliers is not null };

    private FileReport FillArray(RestoreRun run, FillOptions options, OutputFile? list)
    {
        Table.RequireNoColumns(run.Input);
        (ArrayFile source, NamedArray data) = run.ReadArray();
        if (list is not null && !OutlierFile.IsList(list))
        {
            source.CheckOutputName(list.Path);
        }

        FillOptions own = options with { Missing = options.Missing ?? source.NoData, OnProgress = run.Observer.OnProgress };
        FillResult result = Filling.FillInPlace(data, own);
        bool isUnchanged = result.Filled + result.Left + result.Outliers.Count == 0;
        string[] losses = isUnchanged && run.TryCopyJpeg(source) ? [] : Save(run, source, result);
        run.Observer.OnArrayRestored(result.Data, estimate: null);
        if (list is not null)
        {
            OutlierFile.Save(list, source, result);
        }

        string[] notes = [.. source.Notes, .. result.Notes, .. losses, .. NotesOnFormats(source, options)];
        return ReportOn(result, source.White, options.Outliers, notes);
    }

    private FileReport FillTable(RestoreRun run, FillOptions options, MaskFile? marks, OutputFile? list)
    {
        if (list is not null && !OutlierFile.IsList(list))
        {
            throw new ArgumentException($"A table's outliers are saved as a list, so '{list.Path}' must end in .csv.");
        }

        TableChannels table = run.OpenTable(path =>
            TableChannels.OpenWithGaps(path, Missing, Table.Columns, Table.Rate, Table.Csv.ToOptions())
        );
        Clashes.RequireDifferent(list?.Path, [.. table.Paths]);
        return new TableFilling(table, options with { Missing = null }, marks).Run(run, list);
    }
}
