using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>The saved form of a lagged filter and of its sums.</summary>
internal static class LagPayload
{
    /// <summary>All but the weights, which are the solution of the result that is saved with it.</summary>
    public static void WriteRowFilter(this PayloadWriter writer, RowFilter filter)
    {
        writer.Write(filter.Shape.Future);
        writer.WriteList(filter.Centres, writer.Write);
        writer.WriteList(filter.Intercepts, writer.Write);
        writer.WriteList(filter.BaselineGains, writer.Write);
        WriteGuess(writer, filter.Forward);
        WriteGuess(writer, filter.Backward);
    }

    public static RowFilter ReadRowFilter(this PayloadReader reader, Tensor3 coefficients)
    {
        int future = reader.ReadInt();
        PayloadReader.Require(future >= 0 && future < coefficients.Depth, "the filter's lengths");
        var shape = new LagShape(coefficients.Rows, coefficients.Columns, coefficients.Depth - 1 - future, future);
        double WeightAt(int at) => coefficients[at % shape.Inputs, at / shape.Size, at % shape.Size / shape.Inputs];
        double[] weights = [.. Enumerable.Range(0, shape.Size * shape.Outputs).Select(WeightAt)];

        double[] centres = ReadNumbers(reader, shape.Inputs);
        double[] intercepts = ReadNumbers(reader, shape.Outputs);
        double[] gains = reader.ReadList(reader.ReadNumber);
        RowGuess forward = ReadGuess(reader, shape.Inputs, isBackward: false);
        RowGuess backward = ReadGuess(reader, shape.Inputs, isBackward: true);
        bool gainsFit = gains.Length == 0 || gains.Length == shape.Inputs * shape.Outputs;
        PayloadReader.Require(gainsFit && backward.Order <= future + 1, "the filter");
        return new RowFilter(shape, weights, centres, intercepts, gains, forward, backward);
    }

    public static void WriteScore(this PayloadWriter writer, TargetScore score)
    {
        writer.Write(score.Past);
        writer.Write(score.Future);
        writer.Write(score.Ridge);
        writer.Write(score.RSquared);
        writer.Write(score.Error);
    }

    public static TargetScore ReadScore(this PayloadReader reader) =>
        new(reader.ReadInt(), reader.ReadInt(), reader.ReadNumber(), reader.ReadNumber(), reader.ReadNumber());

    public static void WriteRecordingSums(this PayloadWriter writer, RecordingSums sums)
    {
        LagShape shape = sums.Shape;
        writer.Write(shape.Inputs);
        writer.Write(shape.Outputs);
        writer.Write(shape.Past);
        writer.Write(shape.Future);
        writer.WriteList(sums.Mean, writer.Write);
        writer.WriteList(sums.Folds, fold => WriteSums(writer, fold));
        WriteSums(writer, sums.Between);
    }

    public static RecordingSums ReadRecordingSums(this PayloadReader reader)
    {
        var shape = new LagShape(reader.ReadInt(), reader.ReadInt(), reader.ReadInt(), reader.ReadInt());
        PayloadReader.Require(shape is { Inputs: > 0, Outputs: > 0, Past: >= 0, Future: >= 0 }, "the statistics' shape");
        double[] mean = ReadNumbers(reader, ((1.0 + shape.Past + shape.Future) * shape.Inputs) + shape.Outputs);
        LagSums[] folds = reader.ReadList(() => ReadSums(reader, shape));
        PayloadReader.Require(folds.Length == RecordingSums.FoldCount, "the statistics' folds");
        return new RecordingSums(folds, ReadSums(reader, shape), mean);
    }

    private static void WriteGuess(PayloadWriter writer, RowGuess guess)
    {
        writer.WriteList(guess.Weights, writer.Write);
        writer.WriteList(guess.Precision, writer.Write);
        writer.WriteList(guess.Deviations, writer.Write);
    }

    private static RowGuess ReadGuess(PayloadReader reader, int channels, bool isBackward)
    {
        double[] weights = reader.ReadList(reader.ReadNumber);
        double[] precision = ReadNumbers(reader, (double)channels * channels);
        double[] deviations = ReadNumbers(reader, channels);
        bool isPositive = Enumerable.Range(0, channels).All(i => precision[i * (channels + 1)] > 0 && deviations[i] >= 0);
        PayloadReader.Require(isPositive && weights.Length % precision.Length == 0, "how gaps are guessed");
        return new RowGuess(weights, precision, deviations, isBackward);
    }

    private static void WriteSums(PayloadWriter writer, LagSums sums)
    {
        writer.Write(sums.Examples);
        writer.WriteList(sums.Products.Data, writer.Write);
        writer.WriteList(sums.TargetSquares, writer.Write);
        writer.WriteList(sums.Edges.Dense?.Data ?? [], writer.Write);
        writer.WriteList(sums.Edges.Rising, edge => writer.WriteList(edge, writer.Write));
        writer.WriteList(sums.Edges.Falling, edge => writer.WriteList(edge, writer.Write));
    }

    private static LagSums ReadSums(PayloadReader reader, LagShape shape)
    {
        long examples = reader.ReadLong();
        PayloadReader.Require(examples >= 0, "a count of rows");
        double[] products = ReadNumbers(reader, shape.Size * ((double)shape.Inputs + shape.Outputs));
        var sums = new LagSums(shape) { Examples = examples };
        products.CopyTo(sums.Products.Data, 0);
        ReadNumbers(reader, shape.Outputs).CopyTo(sums.TargetSquares, 0);

        double[] dense = reader.ReadList(reader.ReadNumber);
        PayloadReader.Require(dense.Length == 0 || dense.Length == (double)shape.Overlap * shape.Overlap, "the statistics");
        sums.Edges.Dense = dense is [] ? null : PlainMatrix.Over(dense, shape.Overlap, shape.Overlap);
        sums.Edges.Rising.AddRange(reader.ReadList(() => ReadNumbers(reader, shape.Overlap)));
        sums.Edges.Falling.AddRange(reader.ReadList(() => ReadNumbers(reader, shape.Overlap)));
        return sums;
    }

    // The count is a double, which no damaged length can overflow.
    private static double[] ReadNumbers(PayloadReader reader, double count)
    {
        double[] numbers = reader.ReadList(reader.ReadNumber);
        PayloadReader.Require(numbers.Length == count, "the length of a list");
        return numbers;
    }
}
