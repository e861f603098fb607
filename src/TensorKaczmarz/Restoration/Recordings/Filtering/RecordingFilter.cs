namespace TensorKaczmarz.Restoration;

/// <summary>A fitted denoising filter. It never changes, so threads may share it.</summary>
/// <param name="Channels">The places in a row of the channels that it filters. With none, it does nothing.</param>
/// <param name="Levels">The deviation of the noise that it removes from each of them.</param>
/// <param name="Bases">One for each window, from the longest.</param>
/// <param name="Derived">Channels that lose what their sources do.</param>
internal sealed record RecordingFilter(int[] Channels, double[] Levels, SpectralBasis[] Bases, DerivedChannel[] Derived);
