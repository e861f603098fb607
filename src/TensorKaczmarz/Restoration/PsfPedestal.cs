namespace TensorKaczmarz.Restoration;

/// <summary>
/// Takes a camera's offset out of the picture of a bead. Left in, it would count as a blur as wide as the picture. An offset is
/// level far from the bead, where a true halo goes on falling.
/// </summary>
internal static class PsfPedestal
{
    // A shorter axis has no room for a background.
    private const int LeastLength = 9;

    // Two shells round the peak, in units of the distance to the border.
    private const double MiddleFrom = 0.5;
    private const double MiddleTo = 0.7;
    private const double RimFrom = 0.85;

    // A pedestal is level to this share of its height, beyond its noise. It counts once it holds the second share of all weight.
    private const double MostFall = 0.05;
    private const double LeastShare = 0.005;

    // So many deviations tell a level from the noise.
    private const double Sure = 4.5;

    // The bead is kept this far beyond where it can be told from the noise.
    private const int Skirt = 2;

    // For normal noise of deviation 1: the span from its first decile to its last, and the 80% point of a difference's size.
    private const double DecileSpan = 2.56;
    private const double UpperDifference = 1.81;

    /// <summary>The weights without the pedestal and its noise, and the share that it had. Null if there is none.</summary>
    /// <param name="lengths">The PSF's.</param>
    /// <param name="values">They sum to 1.</param>
    public static (double[] Values, double Share)? Remove(int[] lengths, double[] values)
    {
        double[] distances = DistancesFromPeak(lengths, values);
        double[] Shell(double from, double to) => [.. values.Where((_, at) => distances[at] >= from && distances[at] < to)];

        double[] rim = Shell(RimFrom, double.PositiveInfinity);
        double[] middle = Shell(MiddleFrom, MiddleTo);
        if (rim.Length < 2 || middle is [])
        {
            return null;
        }

        double median = rim.Median();
        double noise = Quantile([.. rim.Zip(rim.Skip(1), (one, next) => Math.Abs(one - next))], 0.8) / UpperDifference;
        double allowed = MostFall * Math.Abs(median);
        bool isLevel = Math.Abs(middle.Median() - median) <= allowed + (Sure * noise / Math.Sqrt(middle.Length));
        bool isFlat = Quantile(rim, 0.9) - Quantile(rim, 0.1) <= allowed + (2 * DecileSpan * noise);

        // The median of whole counts may be half a count out, which adds up over the whole picture.
        double level = rim.Where(value => Math.Abs(value - median) <= Sure * noise).DefaultIfEmpty(median).Average();
        bool counts = Math.Abs(level) > Math.Max(Sure * noise / Math.Sqrt(rim.Length), LeastShare / values.Length);
        bool hasBead = values.Max() - level > Math.Max(2 * Sure * noise, allowed);
        if (!isLevel || !isFlat || !counts || !hasBead)
        {
            return null;
        }

        double[] bead = WithoutNoise(lengths, [.. values.Select(value => value - level)], noise);
        return bead.Sum() > 0 ? (bead, level * values.Length) : null;
    }

    private static double Quantile(double[] values, double share) => values.Order().ElementAt((int)(share * values.Length));

    // They wrap round, so that a bead off centre or in a corner has whole shells too.
    private static double[] DistancesFromPeak(int[] lengths, double[] values)
    {
        int peak = Array.IndexOf(values, values.Max());
        var squares = new double[values.Length];
        foreach (int axis in Enumerable.Range(0, lengths.Length).Where(axis => lengths[axis] >= LeastLength))
        {
            int stride = ArrayProfile.StrideOf(lengths, axis);
            int length = lengths[axis];
            for (int at = 0; at < values.Length; at++)
            {
                int apart = Math.Abs((at / stride % length) - (peak / stride % length));
                squares[at] += Math.Pow((double)Math.Min(apart, length - apart) / (length / 2), 2);
            }
        }

        return [.. squares.Select(Math.Sqrt)];
    }

    // Summed over a large picture, the noise would outweigh the bead's faint parts.
    private static double[] WithoutNoise(int[] lengths, double[] values, double noise)
    {
        double[] sums = SumsWithin(lengths, values, reach: 1);
        double least = Sure * noise * Math.Sqrt(lengths.Aggregate(1, (count, length) => count * Math.Min(3, length)));
        double[] nearBead = SumsWithin(lengths, [.. sums.Select(sum => sum > least ? 1.0 : 0)], Skirt);
        return [.. values.Select((value, at) => nearBead[at] > 0 ? value : 0)];
    }

    private static double[] SumsWithin(int[] lengths, double[] values, int reach)
    {
        for (int axis = 0; axis < lengths.Length; axis++)
        {
            int stride = ArrayProfile.StrideOf(lengths, axis);
            var sums = new double[values.Length];
            for (int at = 0; at < values.Length; at++)
            {
                int index = at / stride % lengths[axis];
                for (int move = Math.Max(-reach, -index); move <= Math.Min(reach, lengths[axis] - 1 - index); move++)
                {
                    sums[at] += values[at + (move * stride)];
                }
            }

            values = sums;
        }

        return values;
    }
}
