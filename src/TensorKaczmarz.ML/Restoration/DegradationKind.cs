namespace TensorKaczmarz.ML;

/// <summary>Saved models store these numbers.</summary>
internal enum DegradationKind
{
    Tensor = 0,
    Blur = 1,
}
