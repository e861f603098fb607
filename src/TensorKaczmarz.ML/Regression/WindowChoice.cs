using Microsoft.ML;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>Chooses the <c>window</c> of <c>ml.Transforms.MultichannelFilter</c> from the data, as <c>tkz fit</c> does.</summary>
public static class WindowChoice
{
    private const int RowsLookedAt = 50_000;
    private const int DefaultWindow = 64;

    // A window longer than the default has to be better supported.
    private const int WindowsPerInput = 8;
    private const int LongWindowsPerInput = 24;

    private static readonly int[] LongestFirst = [256, 128, 64, 32, 16];

    /// <summary>
    /// The longest window, from 16 to 256 rows, that the first 50,000 rows can support; or 64 if they support none.
    /// A longer window follows a filter with a longer memory, but needs more rows without a missing value.
    /// </summary>
    /// <param name="recording">One row for each time step.</param>
    /// <param name="inputColumnNames">The columns to filter.</param>
    /// <param name="labelColumnNames">The columns to predict.</param>
    public static int For(IDataView recording, string[] inputColumnNames, string[] labelColumnNames)
    {
        ArgumentNullException.ThrowIfNull(recording);
        ArgumentNullException.ThrowIfNull(inputColumnNames);
        ArgumentNullException.ThrowIfNull(labelColumnNames);
        DataViewSchema.Column[] inputs = Schemas.Find(recording.Schema, inputColumnNames, "input");
        DataViewSchema.Column[] labels = Schemas.Find(recording.Schema, labelColumnNames, "label");
        DataViewSchema.Column[] columns = [.. inputs, .. labels];

        Candidate[] candidates = [.. LongestFirst.Select(window => new Candidate(window))];
        using DataViewRowCursor cursor = recording.GetRowCursor(columns.DistinctBy(column => column.Index));
        var reader = new RowReader(cursor, columns, allowMissing: true);
        while (cursor.MoveNext() && cursor.Position < RowsLookedAt)
        {
            bool isComplete = reader.Read();
            foreach (Candidate candidate in candidates)
            {
                candidate.AddRow(missing: !isComplete);
            }
        }

        int inputChannels = reader.Widths.Take(inputs.Length).Sum();
        Candidate? longest = candidates.FirstOrDefault(candidate => candidate.IsSupported(inputChannels));
        return longest?.Window ?? DefaultWindow;
    }

    /// <summary>Counts the windows of one length that a fit would cut.</summary>
    private sealed class Candidate(int window)
    {
        private readonly WindowCutter cutter = new(channels: 1, window);
        private int wholeWindows;

        public int Window { get; } = window;

        public void AddRow(bool missing)
        {
            // Only the gaps matter here, so any value stands for the row.
            ReadOnlySpan<double> completed = cutter.Add([0], missing);
            if (!completed.IsEmpty)
            {
                wholeWindows++;
            }
        }

        public bool IsSupported(int inputChannels)
        {
            if (Window <= DefaultWindow)
            {
                return wholeWindows >= WindowsPerInput * inputChannels;
            }

            bool keepsMostWindows = wholeWindows > cutter.Skipped;
            return keepsMostWindows && wholeWindows >= LongWindowsPerInput * inputChannels;
        }
    }
}
