using System.Numerics;

namespace TensorKaczmarz.Restoration;

/// <summary>Follows the mains' frequency through one block. All channels and harmonics share it.</summary>
internal sealed class MainsTrack
{
    // The search tries steps of 0.1 Hz up to 1.2 Hz from the nominal frequency, every half second, over a second on each side.
    private const double StepHz = 0.1;
    private const int Steps = 12;
    private const int ChunksBetweenSearches = 4;
    private const int SearchReach = 8;

    // The cost of moving one step between searches, where a line that fills its chunks scores 1.
    private const double StepCost = 0.03;

    private const int SmoothingReach = 16;
    private const int Refinements = 2;
    private const int HighestFollowed = 3;

    private readonly Mains mains;
    private readonly double[][] rows;
    private readonly int chunkRows;

    // How far the phase runs ahead of the nominal one during each chunk, in radians.
    private double[] gains;
    private double[] phases = [];

    public MainsTrack(Mains mains, double[][] rows, int chunkRows)
    {
        this.mains = mains;
        this.rows = rows;
        this.chunkRows = chunkRows;
        gains = new double[(rows[0].Length + chunkRows - 1) / chunkRows];
        int[] orders = [.. mains.Orders.Where(order => order == 1 || (order <= HighestFollowed && !mains.IsAliased(order)))];
        Follow(gains);
        Follow(Search(orders));
        for (int round = 0; round < Refinements; round++)
        {
            Follow(Refined(orders));
        }
    }

    /// <summary>Whether the track was drawn to a tone that is too far from the nominal frequency to be the mains.</summary>
    public bool HasStrayed => Math.Abs(Series.Median(gains)) > Steps * StepGain;

    private double StepGain => 2 * Math.PI * StepHz * chunkRows / mains.Rate;

    /// <summary>Fits a harmonic to the rows as they are now.</summary>
    public HumLine Line(int order)
    {
        Complex[] carrier = Array.ConvertAll(phases, phase => Complex.FromPolarCoordinates(1, order * phase));
        int halfPeriod = (int)Math.Min(rows[0].Length, Math.Round(mains.Rate / (2 * mains.SeenAt(order))));
        return new HumLine(rows, carrier, halfPeriod, chunkRows);
    }

    private void Follow(double[] rough)
    {
        gains = [.. rough.Select((_, chunk) => Smoothed(rough, chunk))];
        phases = new double[rows[0].Length];
        double nominal = 2 * Math.PI * mains.Frequency / mains.Rate;
        double ahead = 0;
        for (int row = 0; row < phases.Length; row++)
        {
            double place = ((row + 0.5) / chunkRows) - 0.5;
            int before = Math.Clamp((int)place, 0, gains.Length - 2);
            ahead += double.Lerp(gains[before], gains[before + 1], place - before) / chunkRows;
            phases[row] = (nominal * row) + ahead;
        }
    }

    // A straight line through the neighbours, which has no bias at the ends while the frequency sweeps.
    private static double Smoothed(double[] values, int center)
    {
        Span<double> weights = [0, 0, 0];
        Span<double> sums = [0, 0, 0];
        for (int at = Math.Max(0, center - SmoothingReach); at <= Math.Min(values.Length - 1, center + SmoothingReach); at++)
        {
            double weight = Hann.At(SmoothingReach + at - center, (2 * SmoothingReach) + 1);
            for (int power = 0; power < weights.Length; power++)
            {
                weights[power] += weight;
                sums[power] += weight * values[at];
                weight *= at - center;
            }
        }

        return ((weights[2] * sums[0]) - (weights[1] * sums[1])) / ((weights[2] * weights[0]) - (weights[1] * weights[1]));
    }

    private double[] Search(int[] orders)
    {
        var scores = new Signal(1 + ((gains.Length - 1) / ChunksBetweenSearches), (2 * Steps) + 1);
        foreach (int order in orders)
        {
            AddScores(Line(order), order * StepGain, scores);
        }

        int[] path = BestPath(scores, StepCost * Math.Sqrt(rows.Length * orders.Length));
        return [.. gains.Select((_, chunk) => StepGain * (path[chunk / ChunksBetweenSearches] - Steps))];
    }

    // Each channel scores the share of its chunks' energy that a line at each frequency explains.
    private static void AddScores(HumLine line, double step, Signal scores)
    {
        double[] window = Hann.Of((2 * SearchReach) + 1);
        for (int tried = 0; tried < scores.Channels; tried++)
        {
            double turn = step * (tried - Steps);
            Complex[] probe = [.. window.Select((weight, at) => Complex.FromPolarCoordinates(weight, -turn * at))];
            foreach (ChunkSums[] chunks in line.Chunks)
            {
                for (int search = 0; search < scores.Rows; search++)
                {
                    int first = (search * ChunksBetweenSearches) + (ChunksBetweenSearches / 2) - SearchReach;
                    scores[search, tried] += Coherence(chunks, first, probe, window);
                }
            }
        }
    }

    private static double Coherence(ChunkSums[] chunks, int first, Complex[] probe, double[] window)
    {
        Complex sum = 0;
        double energy = 0;
        for (int at = Math.Max(0, -first); at < Math.Min(probe.Length, chunks.Length - first); at++)
        {
            Complex product = chunks[first + at].Weight * chunks[first + at].Product;
            sum += product * probe[at];
            energy += window[at] * ((product.Real * product.Real) + (product.Imaginary * product.Imaginary));
        }

        return energy > 0 ? ((sum.Real * sum.Real) + (sum.Imaginary * sum.Imaginary)) / (SearchReach * energy) : 0;
    }

    // Viterbi's path. It starts with a slight pull to the nominal frequency, which settles ties.
    private static int[] BestPath(Signal scores, double stepCost)
    {
        int BestBefore(int search, int tried) =>
            Enumerable.Range(0, scores.Channels).MaxBy(from => scores[search, from] - (stepCost * (from - tried) * (from - tried)));

        for (int tried = 0; tried < scores.Channels; tried++)
        {
            scores[0, tried] -= stepCost * Math.Abs(tried - Steps - 0.1);
        }

        for (int search = 1; search < scores.Rows; search++)
        {
            for (int tried = 0; tried < scores.Channels; tried++)
            {
                int from = BestBefore(search - 1, tried);
                scores[search, tried] += scores[search - 1, from] - (stepCost * (from - tried) * (from - tried));
            }
        }

        var path = new int[scores.Rows];
        path[^1] = Enumerable.Range(0, scores.Channels).MaxBy(tried => scores[scores.Rows - 1, tried]);
        for (int search = scores.Rows - 2; search >= 0; search--)
        {
            path[search] = BestBefore(search, path[search + 1]);
        }

        return path;
    }

    // A fitted amplitude turns as fast as the track is off. Each line counts by its power over its noise.
    private double[] Refined(int[] orders)
    {
        var turns = new double[gains.Length];
        var weights = new double[gains.Length];
        foreach (int order in orders)
        {
            HumLine line = Line(order);
            foreach ((Complex[] amplitudes, double scatter) in line.Amplitudes.Zip(line.Scatters).Where(pair => pair.Second > 0))
            {
                for (int chunk = 0; chunk < gains.Length; chunk++)
                {
                    int before = Math.Max(0, chunk - 1);
                    int after = Math.Min(gains.Length - 1, chunk + 1);
                    Complex turn = amplitudes[after] * Complex.Conjugate(amplitudes[before]) / scatter;
                    turns[chunk] += order * turn.Imaginary / (after - before);
                    weights[chunk] += order * order * turn.Magnitude;
                }
            }
        }

        return [.. gains.Select((gain, chunk) => weights[chunk] > 0 ? gain + (turns[chunk] / weights[chunk]) : gain)];
    }
}
