using System.Text.RegularExpressions;

namespace TensorKaczmarz.IO;

/// <summary>What a column is for.</summary>
internal enum ColumnRole
{
    Channel,
    Time,
    Index,
    Marker,
    Constant,
    Empty,
    Text,
}

/// <summary>
/// Tells measurements from the columns beside them. A name alone never decides, since <c>T</c> may be a temperature and
/// <c>stim</c> a voltage: the values must bear it out.
/// </summary>
internal static partial class ColumnRoles
{
    // Noise makes about half the steps fall, and a clock or a counter falls only where it starts again.
    private const double MostFallsOfClock = 0.25;

    // Short runs rise or repeat by chance.
    private const int FewestTellingSteps = 8;
    private const double NearlyAll = 0.9;

    // A marker holds a few codes, and holds each for a while or rests between them.
    private const int MostUnnamedCodes = 16;
    private const double MostChangesOfMarker = 0.1;

    public static ColumnRole Of(string name, ColumnSurvey values, bool isFirst)
    {
        if (values.Distinct < 2)
        {
            return values.Count == 0 ? ColumnRole.Empty : ColumnRole.Constant;
        }

        string words = InWords(name);
        if (IsNamedAsTime(words, values))
        {
            return ColumnRole.Time;
        }

        if (IsMarker(words, values))
        {
            return ColumnRole.Marker;
        }

        if (IndexName().IsMatch(words) && values.AreWhole && values.Falls <= MostFallsOfClock * values.Steps)
        {
            return ColumnRole.Index;
        }

        if (!Counts(values, isFirst))
        {
            return ColumnRole.Channel;
        }

        return values.AreWhole || !isFirst ? ColumnRole.Index : ColumnRole.Time;
    }

    /// <summary>Whether a name is that of a time or an index.</summary>
    public static bool IsNamedAsCount(string name)
    {
        string words = InWords(name);
        return ShortTimeName().IsMatch(words) || TimeName().IsMatch(words) || IndexName().IsMatch(words);
    }

    /// <summary>A name in lower case with a space between its words, so that <c>sampleTime_ms</c> has three.</summary>
    public static string InWords(string name) => WordBreak().Replace(name, " ").Trim().ToLowerInvariant();

    private static bool IsNamedAsTime(string words, ColumnSurvey values)
    {
        if (ShortTimeName().IsMatch(words))
        {
            return values.Falls == 0 || values.Rises >= NearlyAll * values.Steps;
        }

        return TimeName().IsMatch(words) && values.Falls <= MostFallsOfClock * values.Steps;
    }

    private static bool IsMarker(string words, ColumnSurvey values)
    {
        bool areFew = values.Distinct <= ColumnSurvey.MostDistinct;
        if (MarkerName().IsMatch(words) && (values.AreWhole || (areFew && 2 * values.Distinct <= values.Count)))
        {
            return true;
        }

        bool areCodes = values.Distinct <= MostUnnamedCodes || (areFew && values.AreWhole);
        bool rests = values.Rises + values.Falls <= MostChangesOfMarker * values.Steps;
        return (areCodes && rests) || (values.Distinct == 2 && values.Steps >= FewestTellingSteps);
    }

    // It goes up or down in even steps, perhaps starting again now and then, or is a first or a whole column that never falls.
    private static bool Counts(ColumnSurvey values, bool isFirst)
    {
        if (values.Steps < FewestTellingSteps)
        {
            return isFirst && values.IsEvenlySpaced;
        }

        bool neverFalls = values.Falls == 0 && (isFirst || values.AreWhole);
        return neverFalls || values.IsEvenlySpaced || values.RepeatedSteps >= NearlyAll * values.Steps;
    }

    [GeneratedRegex(@"[^\p{L}\p{N}#]+|(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex WordBreak();

    [GeneratedRegex(@"^(t|ts|(t )?(s|ms|us|[µμ]s|ns|min|h))$")]
    private static partial Regex ShortTimeName();

    [GeneratedRegex(
        @"\b(times?|timestamps?|date|datetime|elapsed|clock|utc|zeit|temps|tiempo|x value|secs?|(milli|micro|nano)?seconds?"
            + @"|millis|micros|minutes?|hours?|days?|months?|years?)\b"
    )]
    private static partial Regex TimeName();

    [GeneratedRegex(@"#|\b(index|idx|samples?|row|record|frame|seq|sequence|counter|packet|step|no|nr)\b")]
    private static partial Regex IndexName();

    [GeneratedRegex(
        @"\b(markers?|marks?|trig|triggers?|status|state|events?|stim?|stimulus|labels?|class|annotations?|flags?|codes?|ttl"
            + @"|id|group|subject|trial|epoch|session|condition|stage)\d*\b"
    )]
    private static partial Regex MarkerName();
}
