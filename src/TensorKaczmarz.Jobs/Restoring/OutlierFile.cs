using System.Text;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Jobs;

/// <summary>Writes where the outliers were. Indices count from 0.</summary>
internal static class OutlierFile
{
    public static bool IsList(OutputFile output) => output.Path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase);

    public static void Save(OutputFile output, IEnumerable<(long Row, string Column)> outliers) =>
        WriteLines(output, "row,column", outliers.Select(outlier => $"{outlier.Row},{Quoted(outlier.Column)}"));

    /// <summary>As a list of indices, or as a file like the input, with 1 at each outlier and 0 elsewhere.</summary>
    public static void Save(OutputFile output, ArrayFile source, FillResult result)
    {
        int[] lengths = [.. result.Data.Lengths];
        if (IsList(output))
        {
            WriteLines(output, string.Join(',', [.. result.Data.Axes]), result.Outliers.Select(place => IndexOf(place, lengths)));
            return;
        }

        var marks = new float[lengths.Aggregate(1, (size, length) => size * length)];
        foreach (int place in result.Outliers)
        {
            marks[place] = 1;
        }

        _ = source.Save(output, new NamedArray(marks, result.Data.Axes, lengths));
    }

    private static string IndexOf(int place, int[] lengths)
    {
        var index = new int[lengths.Length];
        for (int axis = lengths.Length - 1; axis >= 0; axis--)
        {
            (place, index[axis]) = Math.DivRem(place, lengths[axis]);
        }

        return string.Join(',', index);
    }

    // As in the tables that are written, text that a spreadsheet would run as a formula gains an apostrophe.
    private static string Quoted(string name)
    {
        string text = name is ['=' or '@' or '+' or '-', _, ..] ? $"'{name}" : name;
        return text.AsSpan().ContainsAny(",\"\r\n") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    private static void WriteLines(OutputFile output, string header, IEnumerable<string> lines) =>
        output.Write(stream =>
        {
            using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
            foreach (string line in lines.Prepend(header))
            {
                writer.WriteLine(line);
            }
        });
}
