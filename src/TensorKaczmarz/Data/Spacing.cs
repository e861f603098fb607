namespace TensorKaczmarz;

/// <summary>The distance or the time from one sample to the next along an axis.</summary>
/// <param name="Step">How far apart the samples are.</param>
/// <param name="Unit">Such as <c>mm</c> or <c>s</c>. It is empty if the file gives none.</param>
public sealed record Spacing(double Step, string Unit);
