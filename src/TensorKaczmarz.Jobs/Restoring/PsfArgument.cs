using System.Globalization;
using Microsoft.Data.Analysis;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Jobs;

internal static class PsfArgument
{
    private static readonly string[] Kinds = ["gaussian", "disk", "motion", "none", "auto"];

    /// <summary>The PSF. What reading its file had to guess or round is added to the notes.</summary>
    /// <param name="text">What <c>--psf</c> says.</param>
    /// <param name="axes">What <c>--psf-axes</c> says, if anything.</param>
    /// <param name="blurred">The file that it is for.</param>
    /// <param name="data">Its values, under the axes that were given.</param>
    /// <param name="notes">The notes.</param>
    public static Psf Parse(string text, string? axes, ArrayFile blurred, NamedArray data, List<string> notes)
    {
        // The user of a stack of pages may well list a PSF's axes in that order too.
        bool orderIsInDoubt = axes is null && data.Axes.IndexOf("yx", StringComparison.Ordinal) > 0;
        Psf psf = text.ToLowerInvariant().Split(':') switch
        {
            ["none"] => Psf.None,
            ["auto"] => Psf.Auto,
            ["gaussian", string widths] => Gaussian(widths, orderIsInDoubt, notes),
            ["disk", string radius] => Psf.Disk(TypedNumber.Parse(radius, "disk:RADIUS")),
            ["motion", string length, string degrees] => Psf.Motion(
                TypedNumber.Parse(length, "motion:LENGTH"),
                TypedNumber.Parse(degrees, "motion:LENGTH:DEGREES")
            ),
            _ when NamesFile(text) && Exists(text) => Read(text, axes, orderIsInDoubt, blurred, notes),
            string[] parts => throw new ArgumentException(
                $"--psf takes {PsfForms.InWords}, and '{text}' is none of those."
                    + Spelling.Suggestion(parts[0], Kinds.Except([parts[0]]))
            ),
        };
        return axes is null ? psf : psf.WithAxes(axes);
    }

    /// <summary>Whether the text is none of the forms that describe a PSF, and so can only be a path.</summary>
    public static bool NamesFile(string text) =>
        text.ToLowerInvariant().Split(':') is not (["" or "none" or "auto"] or ["gaussian" or "disk", _] or ["motion", _, _]);

    private static bool Exists(string path) => File.Exists(FileFence.Resolve(VariableFile.FileOf(path)));

    private static string OrderNote(string what) =>
        $"{what} taken in the order y, x, z. If the depth comes first, as in the stack, give --psf-axes zyx.";

    private static Psf Gaussian(string text, bool orderIsInDoubt, List<string> notes)
    {
        string[] widths = text.Split(',');
        string[] numbers = [.. widths.Select(width => width[..(Array.FindLastIndex([.. width], char.IsAsciiDigit) + 1)])];
        string[] units = [.. widths.Zip(numbers, (width, number) => width[number.Length..].Trim(' ', '.'))];
        if (units.Any(unit => unit != "" && unit != units[^1]))
        {
            throw new ArgumentException($"The widths in gaussian:{text} take one unit, as in gaussian:0.2,0.2,0.6um.");
        }

        if (orderIsInDoubt && widths.Length == 3)
        {
            notes.Add(OrderNote("The Gaussian's widths were"));
        }

        IEnumerable<string> typed = numbers.Select((number, i) => number == "" ? widths[i] : number);
        double[] sigmas = [.. typed.Select(number => TypedNumber.Parse(number, "gaussian:SIGMA"))];
        return Psf.Gaussian(sigmas, units[^1]);
    }

    private static Psf Read(string path, string? axes, bool orderIsInDoubt, ArrayFile blurred, List<string> notes)
    {
        string name = path.ToLowerInvariant();
        string ending = Path.GetExtension(Path.GetExtension(name) == ".gz" ? Path.ChangeExtension(name, null) : name);
        if (ending is ".csv" or ".tsv" or ".txt" && !ArrayFile.Claims(path))
        {
            return ReadTable(path);
        }

        if (ending == ".mtx")
        {
            Tensor3 matrix = MatrixMarket.Read(path).ToDense();
            return Psf.FromArray(matrix.AsSpan(), matrix.Rows, matrix.Columns);
        }

        var file = ArrayFile.Read(path);
        notes.AddRange(file.Notes.Select(note => $"{path}: {note}"));
        if (axes is not null)
        {
            return Psf.FromArray(file.Data.ToArray(), [.. file.Data.Lengths]);
        }

        if (file.Data is { AxesAreGuessed: true, Axes: ['y', 'x', _] } && orderIsInDoubt)
        {
            notes.Add(OrderNote($"The axes of {path}, {string.Join('×', file.Data.Lengths)}, were"));
        }

        return file.ToPsf(blurred);
    }

    private static Psf ReadTable(string path)
    {
        DataFrame table = Csv.Read(path);
        object?[] cells = [.. table.Rows.SelectMany(row => row)];
        if (cells.Any(cell => cell is null or string or DateTime))
        {
            throw new ArgumentException($"{path} is no PSF, since not every cell of it is a number.");
        }

        double[] weights = [.. cells.Select(cell => Convert.ToDouble(cell, CultureInfo.InvariantCulture))];
        return Psf.FromArray(weights, (int)table.Rows.Count, table.Columns.Count);
    }
}
