using TensorKaczmarz.Algebra;

namespace TensorKaczmarz.Operators;

/// <summary>An operator whose slices can be reached, as the Kaczmarz methods require.</summary>
internal interface ISliced
{
    /// <summary>
    /// The iterates X and Z of an extended Kaczmarz method, from X = <paramref name="start"/>, which they go on to update.
    /// </summary>
    ExtendedIterates StartKaczmarz(Spectrum b, Spectrum start);
}
