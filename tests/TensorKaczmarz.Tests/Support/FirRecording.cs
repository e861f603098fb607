using MathNet.Numerics.Distributions;
using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace TensorKaczmarz.Tests;

/// <summary>White inputs x0, x1, … and their outputs y0, y1, … through a random filter. A test may spoil them.</summary>
internal sealed class FirRecording
{
    public FirRecording(int rows, int seed, int inputs = 2, int outputs = 2, int past = 3, int future = 1, double noise = 0)
    {
        var random = new Random(seed);
        int taps = past + future + 1;
        Taps = Tensor3.Random(inputs, outputs, taps, seed: 99);
        double[][] wide = [.. Enumerable.Range(0, inputs).Select(_ => Normal.Samples(random, 0, 1).Take(rows + taps).ToArray())];
        double Part(int t, int i, int k) => Enumerable.Range(0, taps).Sum(tap => Taps[i, k, tap] * wide[i][t + taps - 1 - tap]);
        double Output(int t, int k) => Enumerable.Range(0, inputs).Sum(i => Part(t, i, k));

        X = [.. wide.Select(channel => channel[past..(past + rows)])];
        double[] Target(int k) => [.. Enumerable.Range(0, rows).Select(t => Output(t, k) + Normal.Sample(random, 0, noise))];
        Y = [.. Enumerable.Range(0, outputs).Select(Target)];
        Groups = new int[rows];
    }

    public Tensor3 Taps { get; }

    public double[][] X { get; }

    public double[][] Y { get; }

    public int[] Groups { get; }

    public int Rows => Groups.Length;

    public string[] Inputs => [.. X.Select((_, i) => $"x{i}")];

    public string[] Labels => [.. Y.Select((_, k) => $"y{k}")];

    public string[] Outputs => [.. Y.Select((_, k) => $"out{k}")];

    public DataFrame Frame =>
        new(
            [
                .. Inputs.Concat(Labels).Zip(X.Concat(Y), (name, values) => new DoubleDataFrameColumn(name, values)),
                new StringDataFrameColumn("group", Groups.Select(group => $"s{group}")),
            ]
        );

    /// <summary>The recordings one after the other, each as a group.</summary>
    public static DataFrame Joined(params FirRecording[] recordings)
    {
        foreach ((int index, FirRecording recording) in recordings.Index())
        {
            Array.Fill(recording.Groups, index);
        }

        return recordings.Select(each => each.Frame).Aggregate((all, next) => all.Append(next.Rows));
    }

    public static void Shift(double[] channel, double offset, double scale = 1)
    {
        foreach (ref double value in channel.AsSpan())
        {
            value = scale * (value + offset);
        }
    }

    public LaggedFilterEstimator Estimator(LaggedFilterOptions? options = null) =>
        new MLContext().Transforms.LaggedFilter(Outputs, Inputs, Labels, options);

    public LaggedFilterTransformer Fit(LaggedFilterOptions? options = null) => Estimator(options).Fit(Frame);

    /// <summary>The RMS error of one output, without the rows near the ends.</summary>
    public double ErrorOf(ITransformer model, int output = 0)
    {
        const int Margin = 20;
        double[] predicted = model.Transform(Frame).ToTensor(Outputs[output]).Values;
        return Math.Sqrt(predicted.Zip(Y[output]).Take(Margin..^Margin).Average(pair => Math.Pow(pair.First - pair.Second, 2)));
    }
}
