using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Takes each residual for either an honest miss, with the heavy tails of Student's t and the scale of its neighbours', or an
/// outlier. How many outliers there are is fitted for each range of values, so clean data has next to none, and a stuck value is
/// recognised even where it misses by little.
/// </summary>
internal static class ResidualMixture
{
    // Neighbours lie up to so many places away along each axis.
    private const int Reach = 3;

    // Student's t with four degrees of freedom has this median absolute value, and this density at 0.
    private const double MedianMiss = 0.741;
    private const double PeakDensity = 0.375;

    // A local scale has this share of the whole array's added, and is never below this share of the data's deviation.
    private const double SharedScale = 0.7;
    private const double LeastScale = 1e-3;

    private const int Bins = 128;
    private const double FirstShare = 0.05;
    private const int Iterations = 30;

    // An entry is replaced only if it is an outlier with this probability, and misses by so many scales.
    private const double Certainty = 0.6;
    private const double FewestScales = 3;

    // It also lies this many scales beyond all its neighbours. A pixel on a hard edge is hard to predict, but matches one side.
    private const double FewestScalesBeyond = 2;

    /// <param name="values">Of about unit variance, with the suspects, and with NaN in the gaps.</param>
    /// <param name="predicted">For each entry, from the others.</param>
    /// <param name="trusted">The array without the suspects.</param>
    public static int[] Outliers(double[] values, double[] predicted, StandardArray trusted)
    {
        double[] misses = [.. values.Select((value, place) => Math.Abs(value - predicted[place]))];
        int[] judged = [.. Enumerable.Range(0, misses.Length).Where(place => IsJudged(misses, place, trusted))];
        double usual = judged.Where(place => !trusted.Grid.IsGap[place]).Select(place => misses[place]).Median();
        double floor = Math.Max(SharedScale * usual, LeastScale);
        double lowest = predicted.Min();
        double width = Math.Max(predicted.Max() - lowest, 1) / Bins;

        // The chance that an honest entry falls in the bin that it did. The outermost bins hold everything beyond.
        var honesty = new double[judged.Length];
        var isFar = new bool[judged.Length];
        var bins = new int[judged.Length];
        for (int i = 0; i < judged.Length; i++)
        {
            double scale = double.Hypot(LocalMiss(misses, judged[i], trusted), floor) / MedianMiss;
            double scales = misses[judged[i]] / scale;
            honesty[i] = width / scale * PeakDensity * Math.Pow(1 + (scales * scales / 4), -2.5);
            isFar[i] = scales > FewestScales && Overshoot(values, predicted, judged[i], trusted) > FewestScalesBeyond * scale;
            bins[i] = (int)Math.Clamp((values[judged[i]] - lowest) / width, 0, Bins - 1);
        }

        double[] shares = FitShares(honesty, isFar, bins);
        return [.. judged.Where((_, i) => isFar[i] && Probability(shares[bins[i]], honesty[i]) > Certainty)];
    }

    private static double Probability(double share, double honesty) => share / (share + honesty);

    // The share of all entries that are outliers in each bin, by expectation and maximisation.
    private static double[] FitShares(double[] honesty, bool[] isFar, int[] bins)
    {
        int[] far = [.. Enumerable.Range(0, isFar.Length).Where(i => isFar[i])];
        double[] shares = [.. Enumerable.Repeat(FirstShare / Bins, Bins)];
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            Cancellation.Check();
            var counts = new double[Bins];
            Array.ForEach(far, i => counts[bins[i]] += Probability(shares[bins[i]], honesty[i]));

            // Half is spread evenly, so that a few entries cannot make their own bin suspect.
            double even = (counts.Sum() + 1) / Bins;
            shares = [.. counts.Select(count => (Math.Max(count - 1, 0) + even) / 2 / honesty.Length)];
        }

        return shares;
    }

    private static bool IsJudged(double[] misses, int place, StandardArray trusted) =>
        !double.IsNaN(misses[place]) && !trusted.Empty.IsUnsupported[place];

    private static bool HasNeighbours(StandardArray array, int axis) =>
        array.Traits[axis].Bridges && !array.Traits[axis].IsChannels;

    // How far an entry lies outside the range of what is predicted for it and for its next neighbours.
    private static double Overshoot(double[] values, double[] predicted, int place, StandardArray array)
    {
        GapGrid grid = array.Grid;
        double lowest = predicted[place];
        double highest = predicted[place];
        for (int axis = 0; axis < grid.Rank; axis++)
        {
            int index = grid.IndexAlong(axis, place);
            int stride = array.Traits[axis].IsOrdered && HasNeighbours(array, axis) ? grid.Strides[axis] : 0;
            double before = predicted[index > 0 ? place - stride : place];
            double after = predicted[index + 1 < grid.Lengths[axis] ? place + stride : place];
            lowest = Math.Min(lowest, Math.Min(before, after));
            highest = Math.Max(highest, Math.Max(before, after));
        }

        return Math.Max(lowest - values[place], values[place] - highest);
    }

    // The median miss of the entries around one, along the axes on which neighbours are alike.
    private static double LocalMiss(double[] misses, int place, StandardArray array)
    {
        GapGrid grid = array.Grid;
        Span<double> around = stackalloc double[2 * Reach * grid.Rank];
        int count = 0;
        for (int axis = 0; axis < grid.Rank; axis++)
        {
            if (!HasNeighbours(array, axis))
            {
                continue;
            }

            int index = grid.IndexAlong(axis, place);
            int last = Math.Min(Reach, grid.Lengths[axis] - 1 - index);
            for (int step = -Math.Min(Reach, index); step <= last; step++)
            {
                double miss = misses[place + (step * grid.Strides[axis])];
                if (step != 0 && !double.IsNaN(miss))
                {
                    around[count++] = miss;
                }
            }
        }

        around[..count].Sort();
        return count == 0 ? 0 : around[count / 2];
    }
}
