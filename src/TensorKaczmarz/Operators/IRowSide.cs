using TensorKaczmarz.Algebra;

namespace TensorKaczmarz.Operators;

/// <summary>The row side, for a method that also moves X by steps of its own. It must do so before it measures.</summary>
internal interface IRowSide : IKaczmarzSide
{
    /// <summary>
    /// If set, each step is also written here. The difference of two iterates would not do for that:
    /// its round-off is of the size of X, and lies outside the range of Aᵀ.
    /// </summary>
    Spectrum? LastStep { get; set; }
}
