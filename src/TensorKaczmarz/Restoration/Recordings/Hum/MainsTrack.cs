using System.Numerics;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Follows the mains' frequency through one block. All channels and harmonics share it.</summary>
internal sealed class MainsTrack
{
    private const int SmoothingReach = 16;
    private const int Refinements = 2;
    private const int HighestFollowed = 3;

    private static readonly double[] SmoothingWindow = Hann.Of((2 * SmoothingReach) + 1);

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
        gains = new double[Ceiling.Divide(rows[0].Length, chunkRows)];
        int[] orders = [.. mains.Orders.Where(order => order == 1 || (order <= HighestFollowed && !mains.IsAliased(order)))];
        Follow(gains);
        Follow(MainsSearch.Gains([.. orders.Select(order => (order, Line(order)))], GainOfOneHz));
        for (int round = 0; round < Refinements; round++)
        {
            Follow(Refined(orders));
        }
    }

    /// <summary>Whether the track was drawn to a tone that is too far from the nominal frequency to be the mains.</summary>
    public bool HasStrayed => Math.Abs(Series.Median(gains)) > MainsSearch.MostHz * GainOfOneHz;

    private double GainOfOneHz => 2 * Math.PI * chunkRows / mains.Rate;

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
            double weight = SmoothingWindow[SmoothingReach + at - center];
            for (int power = 0; power < weights.Length; power++)
            {
                weights[power] += weight;
                sums[power] += weight * values[at];
                weight *= at - center;
            }
        }

        return ((weights[2] * sums[0]) - (weights[1] * sums[1])) / ((weights[2] * weights[0]) - (weights[1] * weights[1]));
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
