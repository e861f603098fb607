using Microsoft.ML.Runtime;

namespace TensorKaczmarz.ML;

/// <summary>Reads a saved transformer of any kind.</summary>
internal static class TransformerLoader
{
    public static TensorTransformer Load(Stream stream, IHostEnvironment? environment) =>
        ModelFormat.Read(stream, (kind, reader) => ReadBody(kind, reader, environment));

    private static TensorTransformer ReadBody(PayloadKind kind, PayloadReader reader, IHostEnvironment? environment)
    {
        switch (kind)
        {
            case PayloadKind.TensorRegression:
                RegressionModel regression = RegressionModel.Read(reader, windowed: false);
                return new TensorRegressionTransformer(environment, regression);
            case PayloadKind.MultichannelFilter:
                RegressionModel filter = RegressionModel.Read(reader, windowed: true);
                return new MultichannelFilterTransformer(environment, filter);
            case PayloadKind.Restore:
                return RestoreTransformer.Read(reader);
            case PayloadKind.Denoise:
                return DenoiseTransformer.Read(reader);
            case PayloadKind.Fill:
                return FillTransformer.Read(reader);
            case PayloadKind.LaggedFilter:
                return new LaggedFilterTransformer(LaggedModel.Read(reader));
            case PayloadKind.NoiseCanceller:
                return new NoiseCancellerTransformer(CancellerModel.Read(reader));
            case PayloadKind.LaggedStatistics:
                throw new InvalidDataException("This holds statistics, not a model. LaggedStatistics.Load reads it.");
            case PayloadKind.DenoiseStatistics:
                throw new InvalidDataException("This holds statistics, not a model. DenoiseStatistics.Load reads it.");
            case PayloadKind.Statistics:
                throw new InvalidDataException("This holds statistics, not a model. RegressionStatistics.Load reads it.");
            default:
                throw new InvalidDataException(
                    $"The model is of kind {(int)kind}, which is newer than this release. Update TensorKaczmarz."
                );
        }
    }
}
