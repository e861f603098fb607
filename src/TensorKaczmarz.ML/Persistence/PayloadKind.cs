namespace TensorKaczmarz.ML;

/// <summary>What a payload holds. These numbers are part of the format.</summary>
internal enum PayloadKind
{
    TensorRegression = 1,
    MultichannelFilter = 2,
    Restore = 3,
    Statistics = 4,
    Denoise = 5,
    Fill = 6,
    LaggedFilter = 7,
    LaggedStatistics = 8,
    NoiseCanceller = 9,
    DenoiseStatistics = 10,
}
