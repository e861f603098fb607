using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Finds the spikes that only the other channels and the neighbouring rows reveal. A burst is suspect if leaving it out lowers
/// the innovations' energy by much, and a spike if all is then quiet around it. At a real peak or step, it is not.
/// </summary>
internal sealed class ResidualSpikes
{
    // In deviations of a leave-out residual. Set on MIT-BIH record 100, the DaISy foetal ECG and MNE's EEG files, so that
    // they lose under one clean cell in a thousand.
    private const double Suspicious = 4;
    private const double Certain = 7;
    private const double PricePerCell = 3;

    // What is left in the rows beside a spike is at most this share of it.
    private const double BesideShare = 0.2;
    private const int BesideRows = 2;
    private const int AroundRows = 8;

    // Each cell of a burst must explain this share, and its first and last be this share of its largest.
    private const double SharePerCell = 0.03;
    private const double EdgeShare = 0.4;

    // The model's residuals have deviation 1, unless spikes or a floor have widened it.
    private const double LeastDeviation = 0.3;
    private const double MedianOfAbsoluteNormal = 0.6745;

    private const int MostRounds = 3;

    private readonly Autoregression model;
    private readonly Excerpt known;
    private readonly double[] slopes;
    private readonly double[] roots;
    private readonly double[] deviations;
    private readonly double[] units;

    private ResidualSpikes(GapSystem system, Excerpt known)
    {
        model = system.Model;
        this.known = known;
        Excerpt innovations = system.Innovations();
        slopes = new double[known.All.Length];
        roots = new double[slopes.Length];
        for (int cell = 0; cell < slopes.Length; cell++)
        {
            Cancellation.Check();
            slopes[cell] = model.Slope(innovations, cell);
            roots[cell] = Math.Sqrt(model.Coupling(cell, cell, known.Rows));
        }

        deviations = [.. Enumerable.Range(0, known.Channels).Select(DeviationOf)];
        units = [.. Enumerable.Range(0, known.Channels).Select(channel => Series.UnitOf(known.Channel(channel)))];
    }

    /// <summary>Turns the spikes into NaN, and returns how many cells they had.</summary>
    public static int Remove(Autoregression model, Excerpt known, double mostWork)
    {
        Excerpt given = known.Copy();
        List<int> removed = [];
        for (int round = 0; ; round++)
        {
            using Arena arena = Arena.Borrow();
            var system = new GapSystem(model, known, mostWork, arena);
            var search = new ResidualSpikes(system, known);
            int[] cells = round < MostRounds ? search.Find() : [];
            if (cells.Length == 0)
            {
                return removed.Count == 0 ? 0 : removed.Count - search.Readmit(system, removed, given);
            }

            Array.ForEach(cells, cell => known.Values[cell] = double.NaN);
            removed.AddRange(cells);
        }
    }

    private static double SizeNeeded(Burst burst) =>
        Math.Sqrt((Certain * Certain) + ((burst.Cells.Length - 1) * Suspicious * Suspicious));

    // A cell may have been blamed for a spike beside it. With all the suspects gone, it is seen to agree with the rest.
    private int Readmit(GapSystem system, List<int> removed, Excerpt given)
    {
        Excerpt mean = system.Mean();
        double[] spreads = system.Deviations();
        List<int> innocent = removed.FindAll(cell =>
            Math.Abs(given.Values[cell] - mean.Values[cell]) < PricePerCell * deviations[cell % known.Channels] * spreads[cell]
        );
        innocent.ForEach(cell => known.Values[cell] = given.Values[cell]);
        return innocent.Count;
    }

    // A cell's distance from its mean given all others, in deviations by the model.
    private double Residual(int cell) => Math.Abs(slopes[cell]) / roots[cell];

    private bool IsKnown(int cell) => cell >= 0 && cell < slopes.Length && !double.IsNaN(known.Values[cell]);

    private double DeviationOf(int channel)
    {
        IEnumerable<int> cells = Enumerable.Range(0, known.Rows).Select(row => (row * known.Channels) + channel);
        double median = Series.Median(cells.Where(IsKnown).Select(Residual).DefaultIfEmpty());
        return Math.Max(LeastDeviation, median / MedianOfAbsoluteNormal);
    }

    private int[] Find()
    {
        bool IsSuspicious(int cell) => IsKnown(cell) && Residual(cell) > Suspicious * deviations[cell % known.Channels];

        // A spike raises the residuals all around it, so the largest is taken out before the next is looked at.
        List<Burst> suspects = [];
        var isTaken = new bool[slopes.Length];
        Burst[] seeds = [.. Enumerable.Range(0, slopes.Length).Where(IsSuspicious).Select(cell => BestAround(cell, isTaken))];
        foreach (Burst seed in seeds.OrderByDescending(burst => burst.Merit))
        {
            Cancellation.Check();
            int cell = seed.Cells.MaxBy(Residual);
            if (!isTaken[cell] && IsSuspicious(cell))
            {
                suspects.Add(BestAround(cell, isTaken));
                TakeOut(suspects[^1], isTaken);
            }
        }

        IEnumerable<IGrouping<int, Excursion>> byChannel =
            from burst in suspects
            let size = Math.CopySign(Math.Sqrt(burst.Gain), burst.Excess.Sum())
            where Math.Abs(size) > SizeNeeded(burst) * deviations[burst.Cells[0] % known.Channels]
            group new Excursion(burst.Cells, size, IsAbrupt(burst)) by burst.Cells[0] % known.Channels;
        return [.. byChannel.SelectMany(channel => Excursion.SpikesAmong([.. channel]))];
    }

    private Burst BestAround(int cell, bool[] isTaken)
    {
        int step = known.Channels;
        int Free(int direction) =>
            Enumerable
                .Range(1, AbruptSpikes.LongestBurst - 1)
                .TakeWhile(rows => IsKnown(cell + (direction * rows * step)) && !isTaken[cell + (direction * rows * step)])
                .Count();

        Burst? best = null;
        int after = Free(1);
        for (int before = Free(-1); before >= 0; before--)
        {
            int length = Math.Min(AbruptSpikes.LongestBurst, before + 1 + after);
            int[] cells = [.. Enumerable.Range(-before, length).Select(rows => cell + (rows * step))];
            using Arena arena = Arena.Borrow();
            var factor = SkylineMatrix.Factored(length, (i, j) => model.Coupling(cells[i], cells[j], known.Rows), arena);

            // Leaving out the cells S lowers ‖e‖² by g_Sᵀ·Q_SS⁻¹·g_S, where g = Wᵀ·e.
            double[] whitened = Array.ConvertAll(cells, at => slopes[at]);
            factor.DivideByLower(whitened);
            for (int count = before + 1; count <= length; count++)
            {
                double gain = Entrywise.SumOfSquares(whitened.AsSpan(0, count));
                double price = Math.Pow(PricePerCell * deviations[cell % step], 2) + (SharePerCell * gain);
                if (best is null || gain - (count * price) > best.Merit)
                {
                    best = new Burst(cells[..count], whitened[..count], gain, gain - (count * price));
                    factor.DivideByUpper(best.Excess);
                }
            }
        }

        return best!;
    }

    private void TakeOut(Burst burst, bool[] isTaken)
    {
        int band = (model.Reach + 1) * known.Channels;
        foreach ((int cell, double excess) in burst.Cells.Zip(burst.Excess))
        {
            for (int other = Math.Max(0, cell - band); other < Math.Min(slopes.Length, cell + band); other++)
            {
                slopes[other] -= excess * model.Coupling(cell, other, known.Rows);
            }
        }

        // The rows beside it stay in, or a real peak could be taken out piece by piece and leave all quiet.
        int margin = BesideRows * known.Channels;
        for (int cell = burst.Cells[0] - margin; cell <= burst.Cells[^1] + margin; cell += known.Channels)
        {
            if (IsKnown(cell))
            {
                isTaken[cell] = true;
            }
        }
    }

    private bool IsAbrupt(Burst burst)
    {
        int step = known.Channels;
        IEnumerable<double> Within(int rows) =>
            Enumerable
                .Range(1, rows)
                .SelectMany(away => (int[])[burst.Cells[0] - (away * step), burst.Cells[^1] + (away * step)])
                .Where(IsKnown)
                .Select(Residual)
                .DefaultIfEmpty();

        double size = Math.Sqrt(burst.Gain);
        double around = Math.Sqrt(Within(AroundRows).Average(residual => residual * residual));
        double edge = Math.Min(Math.Abs(burst.Excess[0]), Math.Abs(burst.Excess[^1]));
        bool hasEdges = edge >= EdgeShare * Entrywise.MaxMagnitude(burst.Excess);
        return size > SizeNeeded(burst) * around && hasEdges && !IsAtStep(burst) && Within(BesideRows).Max() < BesideShare * size;
    }

    // Smoothing a real step's edge lowers the energy too, by moving cells no further than the step goes.
    private bool IsAtStep(Burst burst)
    {
        int before = burst.Cells[0] - known.Channels;
        int after = burst.Cells[^1] + known.Channels;
        double leap = IsKnown(before) && IsKnown(after) ? Math.Abs(known.Values[after] - known.Values[before]) : 0;
        return leap > AbruptSpikes.Clear * units[burst.Cells[0] % known.Channels] && leap > Entrywise.MaxMagnitude(burst.Excess);
    }

    /// <summary>Neighbouring cells of one channel, and how far each lies above its mean given all cells outside them.</summary>
    private sealed record Burst(int[] Cells, double[] Excess, double Gain, double Merit);
}
