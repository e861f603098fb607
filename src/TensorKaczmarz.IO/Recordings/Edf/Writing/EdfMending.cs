using System.Globalization;
using System.Text.RegularExpressions;

namespace TensorKaczmarz.IO;

/// <summary>Brings the header of a continuous file up to the standard. Fields that meet it stay as they are.</summary>
internal static partial class EdfMending
{
    private const string Date = "(0[1-9]|[12][0-9]|3[01])-(JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)-[0-9]{4}";

    public static EdfHeader Mend(EdfHeader header, EdfKind kind, EdfText text)
    {
        EdfHeader mended = header with
        {
            Kind = kind,
            Duration = header.Duration.Replace(',', '.'),
            Signals = [.. header.Signals.Select(signal => Mend(signal, header.Kind, kind, text))],
        };
        if (header.Start is null)
        {
            text.Changed("an unreadable start", "01.01.85 00.00.00");
        }

        if (!header.IsPlus)
        {
            return mended;
        }

        if (!header.Signals.Any(signal => signal.IsAnnotations))
        {
            return mended with { Reserved = text.Changed(header.Reserved, "") };
        }

        return mended with
        {
            Reserved = $"{kind.Name}+C",
            Patient = PlusPatient().IsMatch(header.Patient) ? header.Patient : Behind("X X X X", header.Patient, text),
            Recording = HasPlusRecording(header) ? header.Recording : Behind("Startdate X X X X", header.Recording, text),
        };
    }

    private static EdfSignal Mend(EdfSignal signal, EdfKind from, EdfKind to, EdfText text)
    {
        if (!signal.IsAnnotations)
        {
            return signal with { Scale = Mend(signal.Scale, from, text) };
        }

        // The standard leaves these blank for annotations.
        Array.ForEach([signal.Transducer, signal.Unit, signal.Prefiltering], field => text.Changed(field, ""));
        string[] limits = [.. signal.Scale.Fields.Select(field => field.Replace(',', '.'))];
        string[] physical = signal.Scale.IsCalibrated ? limits : ["-1", "1"];
        var scale = new EdfScale(physical[0], physical[1], EdfNumber.Whole(to.Lowest), EdfNumber.Whole(to.Highest));
        return new EdfSignal(to.AnnotationLabel, "", scale, signal.SamplesPerRecord) { Reserved = signal.Reserved };
    }

    // The digital limits must be whole, in order, and within what a sample can hold. Any such points on the same line will do.
    private static EdfScale Mend(EdfScale scale, EdfKind kind, EdfText text)
    {
        long least = (long)Math.Clamp(Math.Floor(scale.LeastDigital), kind.Lowest, kind.Highest - 1);
        long most = (long)Math.Clamp(Math.Ceiling(scale.MostDigital), least + 1, kind.Highest);
        string[] limits = [.. scale.Fields.Select(field => field.Replace(',', '.'))];
        if (scale.IsCalibrated && EdfFields.Number(limits[2]) == least && EdfFields.Number(limits[3]) == most)
        {
            return new EdfScale(limits[0], limits[1], EdfNumber.Whole(least), EdfNumber.Whole(most));
        }

        string low = EdfNumber.Nearest(scale.Physical(least));
        string high = EdfNumber.Nearest(scale.Physical(most));
        var mended = new EdfScale(low, high, EdfNumber.Whole(least), EdfNumber.Whole(most));
        text.Changed(string.Join(' ', scale.Fields), string.Join(' ', mended.Fields));
        return mended;
    }

    // EDF+ prescribes the first words of these fields, with X for one that is unknown, and lets any text follow.
    private static string Behind(string unknown, string field, EdfText text) => text.Changed(field, $"{unknown} {field}".Trim());

    private static bool HasPlusRecording(EdfHeader header)
    {
        string date = (header.Start ?? EdfHeaderWriter.UnknownStart).ToString("dd-MMM-..yy", CultureInfo.InvariantCulture);
        return Regex.IsMatch(header.Recording, $"^Startdate (X|{date.ToUpperInvariant()})( [^ ]+){{3}}");
    }

    [GeneratedRegex($"^[^ ]+ [MFX] (X|{Date}) [^ ]")]
    private static partial Regex PlusPatient();
}
