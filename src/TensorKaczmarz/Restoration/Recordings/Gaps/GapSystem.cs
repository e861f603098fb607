using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// The gaps of a stretch as one banded least-squares problem: the values that leave the smallest innovations are the mean of
/// the missing cells, given all the others.
/// </summary>
internal sealed class GapSystem
{
    // Another level is believed if it lowers ‖e‖² by so many variances for each channel and for a few more. Chance gives 1.
    private const double LevelEvidence = 4;
    private const int SpareChannels = 5;
    private const int MostLevelRounds = 4;

    private const int DrawsForDeviations = 32;

    private readonly Excerpt known;
    private readonly int[] cells;
    private readonly SkylineMatrix precision;

    /// <param name="model">Its longer orders are left out if they would cost too much.</param>
    /// <param name="known">NaN marks a gap.</param>
    /// <param name="mostWork">The multiplications that factoring may take.</param>
    /// <param name="arena">Holds the factor.</param>
    public GapSystem(Autoregression model, Excerpt known, double mostWork, Arena arena)
    {
        this.known = known;
        cells = CellsOf(known);
        int reach = model.Orders.Last(order => order.Reach <= 1 || Work(cells, known.Channels, order.Reach) <= mostWork).Reach;
        Model = model.UpTo(reach);

        int[] firsts = FirstCoupled(cells, known.Channels, reach);
        precision = new SkylineMatrix(firsts, arena);
        for (int at = 0; at < cells.Length; at++)
        {
            Cancellation.Check();
            Model.Couple(cells[at], cells.AsSpan(firsts[at]..(at + 1)), known.Rows, precision.Row(at));
        }

        precision.Factor();
    }

    /// <summary>The orders that are used.</summary>
    public Autoregression Model { get; }

    public static int[] CellsOf(Excerpt known) =>
        [.. Enumerable.Range(0, known.All.Length).Where(cell => double.IsNaN(known.Values[cell]))];

    /// <summary>The multiplications that it takes to factor the precision of these cells.</summary>
    public static double Work(int[] cells, int channels, int reach) =>
        FirstCoupled(cells, channels, reach).Select((first, at) => (double)(at - first) * (at - first) / 2).Sum();

    /// <summary>The stretch with its gaps filled by their conditional mean.</summary>
    public Excerpt Mean()
    {
        Solution best = Settle();
        Shift(best.Centred, best.Levels, 1);
        return best.Centred;
    }

    /// <summary>The innovations of <see cref="Mean"/>.</summary>
    public Excerpt Innovations() => Settle().Innovations;

    /// <summary>The stretch with its gaps filled by a draw from their conditional distribution.</summary>
    public Excerpt Draw(Random random)
    {
        double[] scatter = Scatter(random);
        Excerpt drawn = Fill(new double[known.Channels]);
        for (int at = 0; at < cells.Length; at++)
        {
            drawn.Values[cells[at]] += scatter[at];
        }

        return drawn;
    }

    /// <summary>Roughly the conditional deviation of each cell, which is 0 for a known one.</summary>
    public double[] Deviations()
    {
        var random = new Random(0);
        var variances = new double[known.All.Length];
        for (int draw = 0; draw < DrawsForDeviations; draw++)
        {
            foreach ((int cell, double value) in cells.Zip(Scatter(random)))
            {
                variances[cell] += value * value / DrawsForDeviations;
            }
        }

        return Array.ConvertAll(variances, Math.Sqrt);
    }

    private static int[] FirstCoupled(int[] cells, int channels, int reach)
    {
        var firsts = new int[cells.Length];
        int first = 0;
        for (int at = 0; at < cells.Length; at++)
        {
            int bandStart = ((cells[at] / channels) - reach) * channels;
            while (cells[first] < bandStart)
            {
                first++;
            }

            firsts[at] = first;
        }

        return firsts;
    }

    private static void Shift(Excerpt x, double[] levels, double sign)
    {
        for (int row = 0; row < x.Rows; row++)
        {
            Entrywise.Add(x.Row(row), levels, sign);
        }
    }

    private static double[] MeansOf(Excerpt x) =>
        [.. Enumerable.Range(0, x.Channels).Select(c => x.Channel(c).Where(double.IsFinite).DefaultIfEmpty().Average())];

    // L⁻ᵀ·z has the covariance Q⁻¹. Only second moments are gathered, so uniform z of variance 1 will do.
    private double[] Scatter(Random random)
    {
        double[] scatter = Array.ConvertAll(cells, _ => Math.Sqrt(12) * (random.NextDouble() - 0.5));
        precision.DivideByUpper(scatter);
        return scatter;
    }

    // A stretch may lie at other levels than the model was fitted at, and its gaps must not sag towards those.
    private Solution Settle()
    {
        Solution best = SolveAt(new double[known.Channels]);
        for (int round = 0; round < MostLevelRounds; round++)
        {
            // The means of filled channels agree with one another. Those of the known cells are nearer after a large jump.
            double[] levels = round == 1 ? MeansOf(known) : [.. MeansOf(best.Centred).Zip(best.Levels, (a, b) => a + b)];
            Solution moved = SolveAt(levels);
            double variance = moved.Energy / Math.Max(1, known.All.Length - cells.Length);
            if (best.Energy - moved.Energy > LevelEvidence * (known.Channels + SpareChannels) * variance)
            {
                best = moved;
            }
            else if (round != 1)
            {
                break;
            }
        }

        return best;
    }

    private Solution SolveAt(double[] levels)
    {
        Excerpt centred = Fill(levels);
        Excerpt innovations = Model.Innovations(centred);
        return new Solution(levels, centred, innovations, Entrywise.SumOfSquares(innovations.All));
    }

    // x_gaps = −Q_gaps⁻¹·(Wᵀ·e)_gaps, where e is that of the stretch with zeros in its gaps.
    private Excerpt Fill(double[] levels)
    {
        Excerpt x = known.Copy();
        Shift(x, levels, -1);
        foreach (int cell in cells)
        {
            x.Values[cell] = 0;
        }

        Excerpt innovations = Model.Innovations(x);
        double[] values = Array.ConvertAll(cells, cell => -Model.Slope(innovations, cell));
        precision.Solve(values);
        for (int at = 0; at < cells.Length; at++)
        {
            x.Values[cells[at]] = values[at];
        }

        return x;
    }

    private sealed record Solution(double[] Levels, Excerpt Centred, Excerpt Innovations, double Energy);
}
