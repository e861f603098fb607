namespace TensorKaczmarz.Restoration;

/// <summary>Finds the white part of one channel's spectrum.</summary>
internal static class SpectralFloor
{
    // The floor is sought from this share of the frequencies up, to pass over a notch or an anti-aliasing filter's edge.
    private const double DipShare = 0.2;

    // Powers differ if they are so many standard errors apart. On the floor they may also differ by this share.
    private const double StandardErrors = 2.5;
    private const double LeastTolerance = 0.1;

    // A tail fits if it misses by no more than so many standard errors, or by this share.
    private const double MostMisfitErrors = 1.5;
    private const double LeastMisfit = 0.04;

    // The floor under a tail, over the plateau. One far below zero means a steeper fall, and one near 1 changes little.
    private const double LowestUnderTail = -0.2;
    private const double HighestUnderTail = 0.75;

    private const int FewestForTail = 7;
    private const int SteepestTail = 3;

    /// <param name="powers">At evenly spaced frequencies, without 0 and half the rate.</param>
    /// <param name="error">The standard error of each, as a share of it.</param>
    public static double Of(double[] powers, double error)
    {
        double plateau = Plateau([.. powers.Order()], Math.Max(LeastTolerance, StandardErrors * error));
        if (powers.Length < FewestForTail || powers.Min() <= 0)
        {
            return plateau;
        }

        // A sharp signal, or one that moves like a random walk, is still falling at half the rate. That would pass for a floor.
        Tail tail = Enumerable.Range(1, SteepestTail).Select(exponent => FitTail(powers, exponent)).MinBy(fit => fit.Misfit);
        bool fits = tail.Misfit <= Math.Max(LeastMisfit, MostMisfitErrors * error) && tail.Evidence > 2 * StandardErrors * error;
        bool matters = tail.Floor / plateau is > LowestUnderTail and < HighestUnderTail;
        return fits && matters ? Math.Max(0, tail.Floor) : plateau;
    }

    // Climbs from a low value to the middle of the plateau that it belongs to.
    private static double Plateau(double[] sorted, double tolerance)
    {
        int middle = (int)(DipShare * sorted.Length);
        while (true)
        {
            double level = Math.Max(0, sorted[middle]);
            int end = sorted.Count(power => power <= level * (1 + tolerance));
            if (end / 2 <= middle)
            {
                return sorted.Take(end).Where(power => power >= level * (1 - tolerance)).DefaultIfEmpty().Average();
            }

            middle = end / 2;
        }
    }

    // Fits floor + slope/(2 − 2·cos ω)^exponent to the upper three quarters, by least squares of the relative errors.
    private static Tail FitTail(double[] powers, int exponent)
    {
        double Shape(int at) => Math.Pow(2 - (2 * double.CosPi((at + 1.0) / (powers.Length + 1))), -exponent);

        (double X, double Y, double Weight)[] points =
        [
            .. powers.Select((power, at) => (Shape(at), power, Math.Pow(powers[^1] / power, 2))).Skip(powers.Length / 4),
        ];
        double total = points.Sum(point => point.Weight);
        double meanX = points.Sum(point => point.Weight * point.X) / total;
        double meanY = points.Sum(point => point.Weight * point.Y) / total;
        double spread = points.Sum(point => point.Weight * Math.Pow(point.X - meanX, 2));
        double slope = points.Sum(point => point.Weight * (point.X - meanX) * point.Y) / spread;
        double floor = meanY - (slope * meanX);
        double misfit = Math.Sqrt(points.Average(point => Math.Pow(1 - ((floor + (slope * point.X)) / point.Y), 2)));
        return new Tail(floor, misfit, slope * Math.Sqrt(spread) / powers[^1]);
    }

    /// <param name="Floor">What is left where the tail has died away.</param>
    /// <param name="Misfit">The root mean square of the relative errors.</param>
    /// <param name="Evidence">The relative error of each power at which the slope would be one standard error.</param>
    private readonly record struct Tail(double Floor, double Misfit, double Evidence);
}
