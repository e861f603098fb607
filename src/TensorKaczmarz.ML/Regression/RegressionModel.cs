namespace TensorKaczmarz.ML;

/// <summary>All the state of a fitted regression, and its saved form.</summary>
internal sealed record RegressionModel(RegressionSettings Settings, RegressionStatistics Statistics, SolveResult Result)
{
    public static RegressionModel Read(PayloadReader reader, bool windowed)
    {
        var model = new RegressionModel(RegressionSettings.Read(reader), RegressionStatistics.Read(reader), reader.ReadResult());
        (Tensor3 x, var sums) = (model.Result.Solution, model.Statistics.Sums);
        PayloadReader.Require(
            model.Statistics.IsFor(model.Settings, windowed, x.Depth)
                && (x.Rows, x.Columns) == (sums.Inputs, sums.Outputs)
                && (windowed || model.Settings.Outputs.Length == 1),
            "the shape of X"
        );
        return model;
    }

    public void Write(PayloadWriter writer)
    {
        Settings.Write(writer);
        Statistics.Write(writer);
        writer.WriteResult(Result);
    }
}
