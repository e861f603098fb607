using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>Fits a <see cref="RowGuess"/> to the covariance of some successive rows.</summary>
internal static class GuessFit
{
    public const int HighestOrder = 16;
    private const int MostWeights = 512;
    private const int ExamplesPerWeight = 10;

    // Enough for twin channels and pure tones, and far below any real noise.
    private const double Loading = 1e-8;

    /// <summary>The rows that a guess can go by, given so many examples.</summary>
    public static int OrderFor(int inputs, double examples)
    {
        double weights = Math.Min(MostWeights, examples / ExamplesPerWeight);
        return (int)Math.Min(HighestOrder, weights / inputs);
    }

    /// <summary>How many of a window's first values are a row and those that its guess goes by.</summary>
    public static int SizeFor(LagShape shape, double examples) =>
        Math.Min(shape.Size, (OrderFor(shape.Inputs, examples) + 1) * shape.Inputs);

    /// <summary>The covariance of as many successive rows as a guess can use, with the newest first.</summary>
    public static MatrixView CovarianceOf(LagSums sums)
    {
        int size = SizeFor(sums.Shape, sums.Examples);
        MatrixView covariance = PlainMatrix.Zeros(size, size);
        sums.CopyGramTo(covariance);
        covariance.Scale(1.0 / sums.Examples);
        return covariance;
    }

    /// <summary>Guesses a row from all the earlier ones that the covariance has.</summary>
    public static RowGuess Forward(in MatrixView covariance, int inputs) =>
        Fit(covariance, inputs, own: 0, beside: inputs, isBackward: false);

    /// <summary>Guesses a row from later ones. Only future + 1 of those are there when a filter's first output is due.</summary>
    public static RowGuess Backward(in MatrixView covariance, int inputs, int future)
    {
        int size = Math.Min(covariance.Rows, (future + 2) * inputs);
        return Fit(covariance.Block(0, 0, size, size), inputs, own: size - inputs, beside: 0, isBackward: true);
    }

    // The row that is guessed starts at index own, and the others at beside.
    private static RowGuess Fit(in MatrixView covariance, int inputs, int own, int beside, bool isBackward)
    {
        int size = covariance.Rows - inputs;
        MatrixView unexplained = PlainMatrix.CopyOf(covariance.Block(own, own, inputs, inputs));
        double[] variances = [.. Enumerable.Range(0, inputs).Select(input => Math.Max(0, unexplained.Real(input, input)))];

        double[] weights = [];
        if (size > 0)
        {
            MatrixView cross = covariance.Block(beside, own, size, inputs);
            MatrixView solved = GramSolver.Solve(covariance.Block(beside, beside, size, size), cross, Loading);
            Gemm.Add(cross.Transposed, solved, unexplained, -1);
            weights = solved.Data;
        }

        MatrixView identity = PlainMatrix.Zeros(inputs, inputs);
        for (int input = 0; input < inputs; input++)
        {
            identity.Real(input, input) = 1;
            unexplained.Real(input, input) = Math.Max(0, unexplained.Real(input, input)) + (Loading * variances[input]);
        }

        double[] precision = GramSolver.Solve(unexplained, identity, Loading).Data;
        return new RowGuess(weights, precision, Array.ConvertAll(variances, Math.Sqrt), isBackward);
    }
}
