using System.Text.RegularExpressions;

namespace TensorKaczmarz.Jobs;

/// <summary>Tells the errors that a user can mend from bugs.</summary>
public static partial class Refusals
{
    /// <summary>Whether the input or the settings are at fault. Any other error is a bug, or a cancellation.</summary>
    public static bool IsRefusal(Exception error) =>
        error switch
        {
            ArgumentException or InvalidDataException or NotSupportedException => true,
            IOException or UnauthorizedAccessException => true,
            OutOfMemoryException or ArithmeticException => true,
            _ => false,
        };

    /// <summary>The cause, in words for the user.</summary>
    public static string MessageOf(Exception error)
    {
        ArgumentNullException.ThrowIfNull(error);

        // The library's own check for memory says what needed it. The runtime's message does not.
        if (error is OutOfMemoryException and not InsufficientMemoryException)
        {
            return "There is not enough memory for this input.";
        }

        return ParameterSuffix().Replace(error.Message, "");
    }

    [GeneratedRegex(@" \(Parameter '[^']*'\)")]
    private static partial Regex ParameterSuffix();
}
