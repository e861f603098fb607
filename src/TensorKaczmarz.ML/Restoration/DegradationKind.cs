namespace TensorKaczmarz.ML;

/// <summary>Saved models store these numbers.</summary>
internal enum DegradationKind
{
    Tensor = 0,
    Blur = 1,

    /// <summary>A blur, and then how to treat flawed data. It came with version 2.</summary>
    BlurWithFlaws = 2,

    /// <summary>The same, with a PSF that the fit estimated.</summary>
    EstimatedBlur = 3,
}
