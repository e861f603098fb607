using System.Globalization;
using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>Fits text to the header, which holds only printable ASCII, and remembers what that changed.</summary>
internal sealed class EdfText
{
    private const int LabelWidth = 16;

    private readonly List<string> changes = [];

    public IEnumerable<string> Notes
    {
        get
        {
            string[] distinct = [.. changes.Distinct()];
            if (distinct.Length > 0)
            {
                yield return $"Shortened or respelled {Phrases.Count(distinct.Length, "text")} to suit the header: "
                    + $"{Phrases.List(distinct)}.";
            }
        }
    }

    public string Fit(string text, int width) => Changed(text, Cut(Ascii(text), width));

    /// <summary>Labels for new signals that are unique, and neither taken nor reserved.</summary>
    public string[] NewLabels(IReadOnlyList<string> names, IEnumerable<string> taken)
    {
        HashSet<string> used = [.. taken.Select(Ascii), EdfKind.Edf.AnnotationLabel, EdfKind.Bdf.AnnotationLabel];
        var labels = new string[names.Count];
        for (int i = 0; i < labels.Length; i++)
        {
            string ascii = Ascii(names[i]);
            string label = Cut(ascii, LabelWidth);
            for (int copy = 2; !used.Add(label); copy++)
            {
                string suffix = $"_{copy}";
                label = Cut(ascii, LabelWidth - suffix.Length) + suffix;
            }

            labels[i] = Changed(names[i], label);
        }

        return labels;
    }

    public string Changed(string from, string to)
    {
        if (from != to)
        {
            changes.Add($"'{from}' as '{to}'");
        }

        return to;
    }

    private static string Cut(string text, int width) => text[..Math.Min(width, text.Length)].TrimEnd();

    // Micro, degree and ohm are spelled as in units. Letters lose their accents.
    private static string Ascii(string text)
    {
        var ascii = new StringBuilder();
        foreach (Rune rune in Accents.Decomposed(text.Trim()).EnumerateRunes())
        {
            ascii.Append(
                rune.Value switch
                {
                    '\u03BC' => "u",
                    '°' => "deg",
                    '\u03A9' => "Ohm",
                    >= ' ' and <= '~' => rune.ToString(),
                    _ when Rune.GetUnicodeCategory(rune) == UnicodeCategory.NonSpacingMark => "",
                    _ => "_",
                }
            );
        }

        return ascii.ToString();
    }
}
