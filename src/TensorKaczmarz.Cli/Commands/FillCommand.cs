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

    protected override RestoreJob JobOf(ParseResult given)
    {
        bool isNaN = string.Equals(given.GetValue(missing), "nan", StringComparison.OrdinalIgnoreCase);
        return new FillJob
        {
            Table = tables.Settings(given),
            Missing = isNaN ? null : given.GetNumber(missing),
            Mask = given.GetValue(mask),
            Outliers = given.GetValue(outliers),
            SaveOutliers = given.GetValue(saveOutliers),
        };
    }

    protected override ComparisonObserver Comparing(ParseResult given, OutputFile picture, Action<double> report) =>
        new FillComparison(picture, tables.Rate(given), report);
}
