using MathNet.Numerics.LinearAlgebra;

namespace TensorKaczmarz.Tests;

internal static class Expect
{
    /// <summary>The difference is within the tolerance, relative to the expected norm or to <paramref name="scale"/> if that is larger.</summary>
    public static void Close(Tensor3 expected, Tensor3 actual, double tolerance = 1e-11, double scale = 0, string what = "")
    {
        double gap = (actual - expected).FrobeniusNorm(),
            size = Math.Max(scale, expected.FrobeniusNorm());
        Assert.True(gap <= tolerance * size, $"{what} differs by {gap:G3}, against a size of {size:G3}.");
    }

    public static void Close(Matrix<double> expected, Matrix<double> actual, double tolerance = 1e-11, double scale = 0) =>
        Close(Tensor3.FromFrontalSlices(expected), Tensor3.FromFrontalSlices(actual), tolerance, scale);

    public static void Close(double expected, double actual, double tolerance = 1e-11) =>
        Assert.True(Math.Abs(actual - expected) <= tolerance * Math.Abs(expected), $"Expected {expected}, but got {actual}.");

    public static void AtMost(double value, double limit, string what = "The value") =>
        Assert.True(value <= limit, $"{what} is {value:G6}, above {limit:G6}.");

    public static void SameBits(Tensor3 expected, Tensor3 actual) => Assert.Equal(expected.Values, actual.Values);

    /// <summary>The action throws, and the message names each of the causes.</summary>
    public static void Refused<TException>(Action action, params string[] causes)
        where TException : Exception
    {
        string message = Assert.ThrowsAny<TException>(action).Message;
        Assert.All(causes, cause => Assert.Contains(cause, message, StringComparison.Ordinal));
    }
}
