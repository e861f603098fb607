namespace TensorKaczmarz.Verification;

internal static class Setting
{
    /// <summary>The value, refused unless it is within the limits. NaN never is.</summary>
    public static T Within<T>(T value, T least, T most, string name)
        where T : IComparable<T>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(value, least, name);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(value, most, name);
        return value;
    }

    public static int AtLeast(int value, int least, string name) => Within(value, least, int.MaxValue, name);

    // Beyond this, round-off in the entries of A swamps its smallest singular value.
    public static double Condition(double value, string name) => Within(value, 1, 1e14, name);

    public static double Scale(double value, string name) => Within(value, 1e-300, 1e300, name);
}
