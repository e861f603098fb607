using System.Numerics;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Finds roughly how the mains' frequency moves in a block, as the likeliest path through a spectrogram.</summary>
internal static class MainsSearch
{
    /// <summary>How far from the nominal frequency it looks.</summary>
    public const double MostHz = Steps * StepHz;

    // It tries steps of 0.1 Hz, every half second, over a second on each side.
    private const double StepHz = 0.1;
    private const int Steps = 12;
    private const int ChunksBetween = 4;
    private const int Reach = 8;

    // The cost of moving one step between two times, where a line that fills its chunks scores 1.
    private const double StepCost = 0.03;

    private static readonly double[] Window = Hann.Of((2 * Reach) + 1);

    /// <summary>How far the phase runs ahead of the nominal one during each chunk, in radians.</summary>
    /// <param name="lines">Some harmonics, fitted at the nominal frequency.</param>
    /// <param name="gainOfOneHz">What that gain is when the mains is 1 Hz fast.</param>
    public static double[] Gains((int Order, HumLine Line)[] lines, double gainOfOneHz)
    {
        ChunkSums[][] channels = lines[0].Line.Chunks;
        var scores = new Excerpt(Ceiling.Divide(channels[0].Length, ChunksBetween), (2 * Steps) + 1);
        foreach ((int order, HumLine line) in lines)
        {
            MatrixView probes = Probes(order * StepHz * gainOfOneHz);
            Array.ForEach(line.Chunks, chunks => AddScores(chunks, probes, scores));
        }

        int[] path = BestPath(scores, StepCost * Math.Sqrt(channels.Length * lines.Length));
        return [.. channels[0].Select((_, chunk) => StepHz * gainOfOneHz * (path[chunk / ChunksBetween] - Steps))];
    }

    private static MatrixView ComplexMatrix(int rows, int columns) =>
        new(new double[2 * rows * columns], 0, rows, columns, 1, rows, rows * columns);

    private static MatrixView Probes(double step)
    {
        MatrixView probes = ComplexMatrix((2 * Steps) + 1, Window.Length);
        for (int tried = 0; tried < probes.Rows; tried++)
        {
            for (int at = 0; at < probes.Columns; at++)
            {
                probes[tried, at] = Complex.FromPolarCoordinates(Window[at], -step * (tried - Steps) * at);
            }
        }

        return probes;
    }

    // A channel scores the share of its chunks' energy that a line at each frequency explains.
    private static void AddScores(ChunkSums[] chunks, MatrixView probes, Excerpt scores)
    {
        MatrixView padded = ComplexMatrix((scores.Rows * ChunksBetween) + Window.Length, 1);
        for (int chunk = 0; chunk < chunks.Length; chunk++)
        {
            padded[Reach - (ChunksBetween / 2) + chunk, 0] = chunks[chunk].Weight * chunks[chunk].Product;
        }

        MatrixView around = padded with { Rows = Window.Length, Columns = scores.Rows, ColumnStride = ChunksBetween };
        MatrixView found = ComplexMatrix(probes.Rows, scores.Rows);
        Gemm.Multiply(probes, around, found);
        for (int time = 0; time < scores.Rows; time++)
        {
            double energy = 0;
            for (int at = 0; at < Window.Length; at++)
            {
                energy += Window[at] * ChunkSums.Squared(around[at, time]);
            }

            for (int tried = 0; tried < probes.Rows && energy > 0; tried++)
            {
                scores[time, tried] += ChunkSums.Squared(found[tried, time]) / (Reach * energy);
            }
        }
    }

    // Viterbi's path. It starts with a slight pull to the nominal frequency, off centre so that it settles ties.
    private static int[] BestPath(Excerpt scores, double stepCost)
    {
        for (int tried = 0; tried < scores.Channels; tried++)
        {
            scores[0, tried] -= stepCost * Math.Abs(tried - Steps - 0.1);
        }

        for (int time = 1; time < scores.Rows; time++)
        {
            for (int tried = 0; tried < scores.Channels; tried++)
            {
                scores[time, tried] += BestWayTo(tried, scores.Row(time - 1), stepCost).Score;
            }
        }

        var path = new int[scores.Rows];
        path[^1] = BestWayTo(Steps, scores.Row(scores.Rows - 1), stepCost: 0).From;
        for (int time = scores.Rows - 2; time >= 0; time--)
        {
            path[time] = BestWayTo(path[time + 1], scores.Row(time), stepCost).From;
        }

        return path;
    }

    private static (int From, double Score) BestWayTo(int tried, ReadOnlySpan<double> before, double stepCost)
    {
        (int From, double Score) best = (tried, before[tried]);
        for (int from = 0; from < before.Length; from++)
        {
            double score = before[from] - (stepCost * (from - tried) * (from - tried));
            best = score > best.Score ? (from, score) : best;
        }

        return best;
    }
}
