using TensorKaczmarz.Checks;

namespace TensorKaczmarz.Regression;

/// <summary>All that a <see cref="NoiseCanceller"/> starts from. Threads may share it.</summary>
/// <param name="Shape">Its window, with the references as inputs and the primaries as outputs.</param>
/// <param name="Forgetting">The factor by which each row multiplies the weight of those before.</param>
/// <param name="Start">A fitted filter of that shape, or null for zero weights.</param>
internal sealed record CancellerSetup(LagShape Shape, double Forgetting, RowFilter? Start)
{
    /// <summary>A row costs the square of the weights for each primary, and so does the memory.</summary>
    public const int MostWeights = 4096;

    // Noise in the weights adds weights/(2·memory) of the signal's power, so this memory adds 1%.
    private const double MemoryPerWeight = 50;
    private const double ShortestMemory = 1000;

    /// <exception cref="ArgumentException">A setting is out of range.</exception>
    public static CancellerSetup Of(LagShape shape, double? forgetting, RowFilter? start)
    {
        Setting.Positive(shape.Inputs, "references");
        Setting.Positive(shape.Outputs, "primaries");
        Setting.Require(shape.Past, shape.Past >= 0, "past", "at least 0");
        Setting.Require(shape.Future, shape.Future >= 0, "future", "at least 0");
        double weights = (1.0 + shape.Past + shape.Future) * shape.Inputs;
        Setting.Require(weights, weights <= MostWeights, "references × taps", $"at most {MostWeights}");

        double usual = 1 - (1 / Math.Max(ShortestMemory, MemoryPerWeight * weights));
        return new CancellerSetup(shape, Setting.Fraction(forgetting ?? usual, nameof(forgetting)), start);
    }
}
