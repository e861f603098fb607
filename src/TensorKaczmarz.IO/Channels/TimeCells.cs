using System.Globalization;

namespace TensorKaczmarz.IO;

/// <summary>Reads a column of times as seconds, and finds the rate of one that is evenly spaced.</summary>
internal static class TimeCells
{
    private const int MostDigits = 12;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>A date, a time of day, or text such as <c>2024-03-01 10:00:00.5</c> or <c>0:00.004</c>; otherwise null.</summary>
    public static double? Seconds(object? cell) =>
        cell switch
        {
            null or "" => double.NaN,
            DateTime time => (time - DateTime.UnixEpoch).TotalSeconds,
            TimeOnly time => time.ToTimeSpan().TotalSeconds,
            string text => OnClock(text) ?? OnCalendar(text),
            _ => null,
        };

    /// <summary>The unit of a column of times, and the seconds in it. With nothing to go by it is the second.</summary>
    public static (string Name, double Seconds) UnitOf(TableColumn column, double first)
    {
        if (!column.HoldsNumbers)
        {
            return ("times", 1);
        }

        foreach (string word in ColumnRoles.InWords($"{column.Name} {column.Unit}").Split(' ').Reverse())
        {
            if (Unit(word) is { } named)
            {
                return named;
            }
        }

        // The time since 1970 shows its unit by its size.
        return first switch
        {
            > 1e17 => ("nanoseconds", 1e-9),
            > 1e14 => ("microseconds", 1e-6),
            > 1e11 => ("milliseconds", 1e-3),
            _ => ("seconds", 1),
        };
    }

    /// <summary>The rate with the fewest digits that explains evenly spaced times as well as any does.</summary>
    public static double RateOf(ColumnSurvey times, double secondsInUnit)
    {
        double span = (times.Last - times.First) * secondsInUnit;
        double leeway = ((times.MostStep - times.LeastStep) * secondsInUnit) + (1e-12 * span);
        double exact = times.Span / span;
        return Enumerable
            .Range(1, MostDigits)
            .Select(digits => double.Parse(exact.ToString($"G{digits}", Invariant), Invariant))
            .FirstOrDefault(rate => Math.Abs((times.Span / rate) - span) <= leeway, exact);
    }

    private static (string, double)? Unit(string word) =>
        word switch
        {
            "s" or "sec" or "secs" or "second" or "seconds" => ("seconds", 1),
            "ms" or "msec" or "millis" or "millisecond" or "milliseconds" => ("milliseconds", 1e-3),
            "us" or "µs" or "μs" or "usec" or "micros" or "microsecond" or "microseconds" => ("microseconds", 1e-6),
            "ns" or "nanosecond" or "nanoseconds" => ("nanoseconds", 1e-9),
            "min" or "minute" or "minutes" => ("minutes", 60),
            "h" or "hour" or "hours" => ("hours", 3600),
            "day" or "days" => ("days", 86_400),
            "month" or "months" => ("months", 2_629_800),
            "year" or "years" => ("years", 31_557_600),
            _ => null,
        };

    private static double? OnClock(string text)
    {
        string[] parts = text.Split(':');
        if (parts.Length is not (2 or 3))
        {
            return null;
        }

        double seconds = 0;
        foreach (string part in parts)
        {
            if (!double.TryParse(part.Replace(',', '.'), NumberStyles.AllowDecimalPoint, Invariant, out double count))
            {
                return null;
            }

            seconds = (60 * seconds) + count;
        }

        // 10:30 is hours and minutes, and 10:30.5 minutes and seconds.
        bool hasSeconds = parts.Length == 3 || parts[1].AsSpan().ContainsAny('.', ',');
        return hasSeconds ? seconds : 60 * seconds;
    }

    private static double? OnCalendar(string text)
    {
        const DateTimeStyles InUtc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        bool hasDate = text.AsSpan().Count('-') >= 2 || text.AsSpan().Count('/') == 2 || text.Contains(':');
        return hasDate && DateTime.TryParse(text, Invariant, InUtc, out DateTime time) ? Seconds(time) : null;
    }
}
