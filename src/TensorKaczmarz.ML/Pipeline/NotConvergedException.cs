namespace TensorKaczmarz.ML;

/// <summary>
/// A solve inside a pipeline stopped short of its tolerance. A pipeline has no other way to say so, and nothing is lost:
/// the exception holds the last iterate. To run a fixed budget on purpose, set the tolerance to 0.
/// </summary>
public sealed class NotConvergedException : InvalidOperationException
{
    private NotConvergedException(SolveResult result, TensorTransformer model)
        : base(Describe(result))
    {
        Result = result;
        Model = model;
    }

    /// <summary>The report, with the last iterate.</summary>
    public SolveResult Result { get; }

    /// <summary>The transformer as far as it got. It can be used and saved.</summary>
    public TensorTransformer Model { get; }

    internal static void ThrowIfShort(SolveResult result, SolveOptions options, TensorTransformer model)
    {
        if (result.StopReason == StopReason.Cancelled)
        {
            throw new OperationCanceledException(options.CancellationToken);
        }

        if (!result.Converged && options.Tolerance > 0)
        {
            throw new NotConvergedException(result, model);
        }
    }

    private static string Describe(SolveResult result)
    {
        if (result.StopReason == StopReason.Ambiguous)
        {
            return $"The data cannot settle X ({result}). {string.Join(" ", result.Notes)}";
        }

        return $"The solve stopped short of its tolerance ({result}). "
            + "Raise MaxIterations, add a ridge, or use the default solver.";
    }
}
