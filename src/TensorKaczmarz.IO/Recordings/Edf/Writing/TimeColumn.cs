using System.Globalization;
using System.Text.RegularExpressions;

namespace TensorKaczmarz.IO;

/// <summary>Finds the rate of a table that has a column of evenly spaced seconds in its place.</summary>
internal static partial class TimeColumn
{
    public const string AskForRate = "Give the rows in a second with --rate (the argument rate).";

    // Times may have been rounded, but a lost row puts one at least half a step out.
    private const double StepsOfLeeway = 0.4;
    private const int MostDigits = 12;

    public static bool IsNamedSo(TableColumn column) => SecondsName().IsMatch(column.Name) && column.Unit is "" or "s";

    /// <summary>The rate with the fewest digits that explains the times as well as any does.</summary>
    public static double RateOf(ValueSpool spool, int cell, string name)
    {
        ValueRange range = spool.Ranges[cell];
        double span = range.Most - range.Least;
        long steps = spool.RowCount - 1;
        double step = span / steps;
        double jitter = spool.Rows().Select((row, i) => Math.Abs(row[cell] - range.Least - (i * step))).Max();
        if (range.Count < spool.RowCount || !(jitter < StepsOfLeeway * step) || !double.IsFinite(1 / step))
        {
            throw new ArgumentException($"EDF needs a rate, and the times in '{name}' are not evenly spaced. {AskForRate}");
        }

        return Enumerable
            .Range(1, MostDigits)
            .Select(digits => EdfFields.Number((1 / step).ToString($"G{digits}", CultureInfo.InvariantCulture)))
            .FirstOrDefault(rate => Math.Abs((steps / rate) - span) <= jitter + (1e-12 * span), 1 / step);
    }

    [GeneratedRegex(@"^(t|time|elapsed time|seconds)([ _]?[(\[]?(s|sec|secs|seconds)[)\]]?)?$", RegexOptions.IgnoreCase)]
    private static partial Regex SecondsName();
}
