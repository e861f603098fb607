using TensorKaczmarz.ML;

namespace TensorKaczmarz.Cli;

/// <summary>What a <see cref="LiveFilter"/> and a <see cref="NoiseCanceller"/> have in common.</summary>
internal sealed record LiveSteps(int Delay, Func<ReadOnlySpan<double>, Span<double>, int> Push, Func<Span<double>, int> Flush)
{
    public static LiveSteps Start(TensorTransformer model)
    {
        switch (model)
        {
            case LaggedFilterTransformer lagged:
                LiveFilter filter = lagged.StartLive();
                return new LiveSteps(filter.Delay, filter.Push, filter.Flush);
            case NoiseCancellerTransformer adaptive:
                NoiseCanceller canceller = adaptive.StartLive();
                return new LiveSteps(canceller.Delay, canceller.Push, canceller.Flush);
            default:
                throw new ArgumentException(
                    "A windowed filter cannot run on a pipe. Give it files, or fit one without --window."
                );
        }
    }
}
