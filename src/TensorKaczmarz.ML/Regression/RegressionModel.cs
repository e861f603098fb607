namespace TensorKaczmarz.ML;

/// <summary>All the state of a fitted regression, and its saved form.</summary>
internal sealed record RegressionModel(RegressionSettings Settings, RegressionStatistics Statistics, SolveResult Result)
{
    public const string InterceptAdvice =
        "The data has an offset that the fit cannot follow, and an intercept would clearly improve it. "
        + "Set TensorRegressionOptions.Intercept.";

    public static RegressionModel Read(PayloadReader reader, bool windowed)
    {
        RegressionSettings settings = RegressionSettings.Read(reader);
        RegressionStatistics statistics = RegressionStatistics.Read(reader);
        SolveResult result = reader.ReadResult();

        Tensor3 x = result.Solution;
        bool settingsFit = statistics.Windowed == windowed && statistics.IsFor(settings, statistics.Sums.Centering, x.Depth);
        bool channelsFit = x.Rows == statistics.Sums.Inputs && x.Columns == statistics.Sums.Outputs;
        bool outputsFit = windowed || settings.Outputs.Length == 1;
        PayloadReader.Require(settingsFit && channelsFit && outputsFit, "the shape of X");
        return new RegressionModel(settings, statistics, result);
    }

    public void Write(PayloadWriter writer)
    {
        Settings.Write(writer);
        Statistics.Write(writer);
        writer.WriteResult(Result);
    }
}
