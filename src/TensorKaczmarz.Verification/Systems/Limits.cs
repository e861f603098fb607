namespace TensorKaczmarz.Verification;

/// <summary>How hard the generated systems may be.</summary>
internal sealed record Limits(double MaxCondition, bool Extremes)
{
    /// <summary>Kaczmarz and gradient methods take some κ² steps for each digit, and reach this within a usual budget.</summary>
    public const double IterativeCondition = 20;

    // Squares of squares stay in range, as plain conjugate gradients need, but single precision does not.
    // A is no smaller, since Math.NET's SVD takes entries below 1e-16 for zeros.
    private static readonly (double A, double B)[] Usual =
    [
        (1e-13, 1e-13),
        (1e-13, 1),
        (1, 1e-60),
        (1e40, 1e40),
        (1e30, 1e-30),
        (1, 1e60),
    ];

    // Squares overflow or vanish.
    private static readonly (double A, double B)[] Extreme = [(1e-160, 1e-160), (1e160, 1e160), (1e-100, 1e100), (1e100, 1e-100)];

    public (double A, double B)[] Scales => Extremes ? [.. Usual, .. Extreme] : Usual;

    /// <summary>A condition number that any method finds easy.</summary>
    public double Mild => Math.Min(3, MaxCondition);
}
