using System.CommandLine;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

internal sealed class FillCommand : RestoringCommand
{
    private readonly Option<string> missing = new("--missing")
    {
        HelpName = "VALUE",
        Description = "A value that marks a gap, such as -9999, or a picture's level. NaN, ∞ and empty cells always do.",
    };
    private readonly Option<string> mask = new("--mask")
    {
        HelpName = "FILE",
        Description = "Marks gaps where it is not zero. It has the shape of IN, or of its axes of space, or a table's rows.",
    };
    private readonly Option<bool> outliers = new("--outliers")
    {
        Description = "Also find the values that do not fit the rest, such as spikes, and replace them.",
    };
    private readonly Option<string> saveOutliers = new("--save-outliers")
    {
        HelpName = "FILE",
        Description = "As --outliers, and save where they were: as a list in FILE.csv, or for an array as a mask of its kind.",
    };
    private readonly TableFlags tables = new();

    public FillCommand()
        : base(
            "fill",
            "Fill gaps and replace outliers in pictures, volumes and recordings, from their known values.",
            "tkz fill sensors.csv -o whole.csv --missing -9999 --compare both.png",
            "tkz fill photo.png -o mended.png --mask scratches.png",
            "tkz fill cube.mat:Y -o whole.mat --axes yxc",
            "tkz fill eeg.edf -o clean.edf --outliers --save-outliers spikes.csv"
        ) => Declare(AnyInput, "Draw before and after.", [missing, mask, outliers, saveOutliers, .. tables.Symbols]);

    protected override string Activity => "Filling";

    protected override Func<Job, FileReport> Prepare(ParseResult given)
    {
        string? listPath = given.GetValue(saveOutliers);
        if (listPath is not null && InputsOf(given).Length > 1)
        {
            throw new ArgumentException($"{saveOutliers.Name} writes one file, so it takes one input.");
        }

        _ = tables.Rate(given);
        MaskFile? marks = given.GetValue(mask) is string path ? new MaskFile(path) : null;
        bool isNaN = string.Equals(given.GetValue(missing), "nan", StringComparison.OrdinalIgnoreCase);
        var options = new FillOptions
        {
            Missing = isNaN ? null : given.GetNumber(missing),
            Outliers = given.GetValue(outliers) || listPath is not null,
        };
        return job =>
        {
            RequireDifferent(job.Output.Path, marks?.Path);
            RequireDifferent(job.Comparison?.Path, marks?.Path);
            RequireDifferent(listPath, job.Input, job.Output.Path, job.Comparison?.Path, marks?.Path);
            using OutputFile? list = listPath is null ? null : new OutputFile(listPath);
            FileReport report = ArrayFile.Claims(job.Input)
                ? FillArray(given, job, options with { Mask = marks?.ForArray() }, list)
                : FillTable(given, job, options, marks, list);
            list?.Commit();
            return report;
        };
    }

    private static IEnumerable<string> NotesOnFormats(ArrayFile source, FillOptions options, string path)
    {
        if (source.NoData is double noData && options.Missing is double given && (float)given != (float)noData)
        {
            yield return "--missing took the place of the file's no-data value, so cells with that were used as real values.";
        }

        if (source.Format == "JPEG" && options.Missing is not null)
        {
            yield return "JPEG compression moves values off the mark of a gap, so many gaps may have been missed. Give --mask.";
        }

        if (Path.GetExtension(path).ToLowerInvariant() is ".jpg" or ".jpeg")
        {
            yield return "JPEG compression moves the known values a little too. A .png keeps them exactly.";
        }
    }

    // A report outlives its input in a batch, so it must not hold the values.
    private static FileReport ReportOn(FillResult result, double white, bool soughtOutliers, string[] notes)
    {
        string axes = result.Data.Axes;
        bool areNamed = result.Data.ChannelNames.Count == result.ChannelErrors.Count;
        IEnumerable<double> errors = result.ChannelErrors.Select(error => white * error);
        var report = new GapReport(result.Filled, result.Left, soughtOutliers ? result.Outliers.Count : null, result.Method)
        {
            Error = white * result.HeldBackError,
            Channels = [.. errors.Select((error, i) => (areNamed ? result.Data.ChannelNames[i] : null, error))],
        };
        return new FileReport(report.Describe(result.Data.ToString()), notes, writer =>
        {
            writer.WriteString("axes", axes);
            report.WriteFields(writer);
        });
    }

    private FileReport FillArray(ParseResult given, Job job, FillOptions options, OutputFile? list)
    {
        tables.RequireNoColumns(given, job.Input);
        (ArrayFile source, NamedArray data) = job.ReadArray();
        if (list is not null && !OutlierFile.IsList(list))
        {
            source.CheckOutputName(list.Path);
        }

        // The work overwrites the input, so what is to be shown of it is set aside.
        Preview? before = job.Comparison is null ? null : new Preview(data);
        FillResult result = ProgressBar.While(job.Title, report =>
            Filling.FillInPlace(data, options with { Missing = options.Missing ?? source.NoData, OnProgress = report })
        );

        IReadOnlyList<string> losses = source.Save(job.Output, result.Data);
        if (before is not null)
        {
            Comparison.SaveFilled(job.Comparison!, source, before, before.Of(result.Data), tables.Rate(given));
        }

        if (list is not null)
        {
            OutlierFile.Save(list, source, result);
        }

        string[] notes = [.. source.Notes, .. result.Notes, .. losses, .. NotesOnFormats(source, options, job.Output.Path)];
        return ReportOn(result, source.White, options.Outliers, notes);
    }

    private FileReport FillTable(ParseResult given, Job job, FillOptions options, MaskFile? marks, OutputFile? list)
    {
        if (list is not null && !OutlierFile.IsList(list))
        {
            throw new ArgumentException($"A table's outliers are saved as a list, so '{list.Path}' must end in .csv.");
        }

        TableChannels table = OpenTable(job, path => tables.OpenWithGaps(given, path, options.Missing));
        RequireDifferent(list?.Path, [.. table.Paths]);
        return new TableFilling(table, options with { Missing = null }, marks).Run(job, list);
    }
}
