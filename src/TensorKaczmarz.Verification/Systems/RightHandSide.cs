namespace TensorKaczmarz.Verification;

/// <summary>Where B lies.</summary>
public enum RightHandSide
{
    /// <summary>B has a part outside the range of A, if there is room for one.</summary>
    Inconsistent,

    /// <summary>B is in the range of A.</summary>
    Consistent,

    /// <summary>B is zero.</summary>
    Zero,
}
