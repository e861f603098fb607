using System.Globalization;

namespace TensorKaczmarz.Verification;

/// <summary>The assertions that laws are written in. NaN fails each of them.</summary>
internal static class Require
{
    /// <summary>Why the assertions fail; null if they hold.</summary>
    public static string? FaultOf(Action assertions)
    {
        try
        {
            assertions();
            return null;
        }
        catch (BrokenLawException broken)
        {
            return broken.Message;
        }
        catch (Exception error)
        {
            return $"It threw {error.GetType().Name}: {error.Message}";
        }
    }

    public static void That(bool holds, string fault)
    {
        if (!holds)
        {
            throw new BrokenLawException(fault);
        }
    }

    public static void AtMost(double value, double limit, string what)
    {
        if (!(value <= limit))
        {
            throw new BrokenLawException(string.Create(CultureInfo.InvariantCulture, $"{what} is {value:G4}, above {limit:G4}."));
        }
    }

    /// <summary>‖gap‖/size is within the tolerance. Against a size of zero, ‖gap‖ itself is.</summary>
    public static void Small(Tensor3 gap, double size, double tolerance, string what) =>
        AtMost(gap.FrobeniusNorm() / (size > 0 ? size : 1), tolerance, $"The relative size of {what}");

    public static void Close(Tensor3 actual, Tensor3 expected, double tolerance, string what) =>
        Small(actual - expected, expected.FrobeniusNorm(), tolerance, what);

    public static void Unchanged(Tensor3 now, Tensor3 before, string what) =>
        That(now.AsSpan().SequenceEqual(before.AsSpan()), $"{what} was changed.");

    /// <summary>The answer, which must be finite and of this shape.</summary>
    public static Tensor3 WellFormed(Tensor3? answer, int rows, int columns, int depth)
    {
        if (answer is null)
        {
            throw new BrokenLawException("It returned null.");
        }

        bool fits = answer.Rows == rows && answer.Columns == columns && answer.Depth == depth;
        That(fits, $"It returned {answer.Rows}×{answer.Columns}×{answer.Depth} in place of {rows}×{columns}×{depth}.");
        That(Array.TrueForAll(answer.AsSpan().ToArray(), double.IsFinite), "It returned NaN or infinity.");
        return answer;
    }

    private sealed class BrokenLawException(string message) : Exception(message);
}
