namespace TensorKaczmarz.IO;

/// <summary>Reads the lines from which a CSV file's layout is judged, and refuses a file that is not text.</summary>
internal static class FirstLines
{
    public const int LinesAfterHeader = 1000;

    private const int MostCharacters = (2 * Limits.LineLength) + 2;

    // A file is binary if more than one in so many of its first characters is a control code that no table uses.
    private const int CharactersPerControlCode = 20;
    private const int CharactersInspected = 1000;

    private const string ZipSignature = "PK\u0003\u0004";

    public static string[] Read(StreamReader reader, int headerLine)
    {
        var buffer = new char[MostCharacters];
        int length = reader.ReadBlock(buffer);
        string start = new(buffer, 0, length);
        RequireText(start);

        bool fileGoesOn = length == buffer.Length;
        long mostLines = (long)headerLine + LinesAfterHeader;
        List<string> lines = [];
        using var text = new StringReader(start);
        while (lines.Count < mostLines)
        {
            string? line = text.ReadLine();
            if (line is null)
            {
                break;
            }

            if (line.Length > Limits.LineLength)
            {
                throw new InvalidDataException(
                    $"Line {lines.Count + 1} is longer than the limit of {Limits.LineLength} characters."
                );
            }

            bool mayBeCutShort = fileGoesOn && text.Peek() < 0;
            if (mayBeCutShort)
            {
                break;
            }

            lines.Add(line);
        }

        return [.. lines];
    }

    public static void RequireText(string start)
    {
        if (start.StartsWith(ZipSignature, StringComparison.Ordinal))
        {
            throw new InvalidDataException("This is a workbook or a zip file. Save the sheet as CSV.");
        }

        int inspected = Math.Min(start.Length, CharactersInspected);
        int controlCodes = start.Take(inspected).Count(letter => letter is < '\t' or (> '\r' and < '\u001A'));
        if (controlCodes > inspected / CharactersPerControlCode)
        {
            throw new InvalidDataException("This is not a text file.");
        }
    }
}
