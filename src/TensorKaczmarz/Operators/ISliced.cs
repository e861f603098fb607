using TensorKaczmarz.Algebra;

namespace TensorKaczmarz.Operators;

/// <summary>An operator whose slices can be reached, as the Kaczmarz methods require.</summary>
internal interface ISliced
{
    /// <summary>Each horizontal slice's squared norm; 0 at the level of round-off.</summary>
    double[] RowNorms { get; }

    /// <summary>
    /// The iterates X and Z of an extended Kaczmarz method, from X = <paramref name="start"/>, which they go on to update.
    /// </summary>
    ExtendedIterates StartKaczmarz(Spectrum b, Spectrum start);
}
