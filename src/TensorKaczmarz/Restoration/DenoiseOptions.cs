using TensorKaczmarz.Checks;

namespace TensorKaczmarz;

/// <summary>How to denoise. By default everything is taken from the data.</summary>
public sealed record DenoiseOptions
{
    /// <summary>The noise, if it is known: a model, or just its deviation. Null measures it.</summary>
    public NoiseModel? Noise { get; init; }

    /// <summary>Multiplies the noise's deviation. More than 1 is smoother, and 0 removes no noise.</summary>
    public double Strength
    {
        get;
        init => field = Setting.NonNegative(value, nameof(Strength));
    } = 1;

    /// <summary>For a recording: the mains frequency in Hz, whose hum and harmonics are removed. It needs a rate.</summary>
    public double? Hum
    {
        get;
        init => field = Frequency(value, nameof(Hum));
    }

    /// <summary>For a recording: the samples in a second. Null takes it from the spacing of an array's time axis.</summary>
    public double? Rate
    {
        get;
        init => field = Frequency(value, nameof(Rate));
    }

    /// <summary>Told roughly what share of the work is done.</summary>
    public Action<double>? OnProgress { get; init; }

    /// <summary>Ends the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    private static double? Frequency(double? value, string name) =>
        Setting.Require(value, value is null or (> 0 and < double.PositiveInfinity), name, "finite and above 0");
}
