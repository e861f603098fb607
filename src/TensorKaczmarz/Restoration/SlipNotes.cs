using System.Globalization;
using TensorKaczmarz.Data;

namespace TensorKaczmarz.Restoration;

/// <summary>Notes on what a caller may not have meant. Denoising, filling and deblurring word them alike.</summary>
internal static class SlipNotes
{
    /// <summary>Ends a note on values that were left missing.</summary>
    public const string FillThem = "To give gaps a value, use tkz fill (Filling.Fill).";

    // A bare array with so many rows for each column is more likely a recording than a picture.
    private const int RecordingRatio = 16;

    // A strength so many times the estimate, or so many times less, was hardly chosen for this data.
    private const double StrayRatio = 20;

    public static IEnumerable<string> OnAxes(NamedArray data)
    {
        if (!data.AxesAreGuessed)
        {
            yield break;
        }

        yield return AxisGuess.Note(data);
        if (data is { Axes: "yx", Lengths: [int rows, > 1 and int columns] } && rows / columns >= RecordingRatio)
        {
            yield return "It is far taller than wide. If its rows are time steps and its columns channels, give --axes tc.";
        }
    }

    /// <summary>The usual slip is a level in the file's own units, where a picture's white is 1.</summary>
    public static IEnumerable<string> OnNoise(NamedArray data, double? given)
    {
        if (data.Range is (0, 1) && given >= 1)
        {
            yield return string.Create(
                CultureInfo.InvariantCulture,
                $"--noise counts white as 1, so {given} is more than the picture's whole range. "
                    + $"Divide a level in 8 bits by 255, and one in 16 bits by 65535."
            );
        }
    }

    /// <summary>The usual slip is a factor such as 1.2, which is what denoising takes.</summary>
    public static IEnumerable<string> OnPriorStrength(double? given, double? estimate)
    {
        if (given > 0 && estimate > 0 && given / estimate is > StrayRatio or < 1 / StrayRatio)
        {
            yield return string.Create(
                CultureInfo.InvariantCulture,
                $"--strength (RestoreOptions.Strength) is the prior's weight itself, and not a factor as in denoising. "
                    + $"It is {given}, where the data suggests {estimate:G3}."
            );
        }
    }
}
