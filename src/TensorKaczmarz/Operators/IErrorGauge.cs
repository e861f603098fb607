using TensorKaczmarz.Algebra;

namespace TensorKaczmarz.Operators;

/// <summary>Measures how far an iterate is from the nearest solution, without knowing one.</summary>
internal interface IErrorGauge
{
    /// <summary>‖X − X*‖_F, or a bound on it. A value within <paramref name="goal"/> must be one that can be trusted.</summary>
    double Measure(Spectrum x, double goal);

    /// <summary>What it has learnt of A's rank, in words for a log.</summary>
    IEnumerable<string> Notes() => [];
}
