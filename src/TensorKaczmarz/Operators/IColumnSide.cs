using TensorKaczmarz.Algebra;

namespace TensorKaczmarz.Operators;

/// <summary>The column side, for a method that also moves Z by steps of its own.</summary>
internal interface IColumnSide : IKaczmarzSide
{
    /// <summary>W = Aᵀ∗Z, which holds until Z next moves.</summary>
    Spectrum Gradient();

    /// <summary>product = Aᵀ∗A∗factor</summary>
    void MultiplyGram(Spectrum factor, Spectrum product);

    /// <summary>C += step; Z −= A∗step</summary>
    /// <param name="step">In the shape of X.</param>
    /// <param name="gramStep">Aᵀ∗A∗step</param>
    void Move(Spectrum step, Spectrum gramStep);
}
