namespace TensorKaczmarz.Restoration;

/// <summary>The arrays of the PSFs that have a formula, with the last index running fastest.</summary>
internal static class PsfShapes
{
    // A Gaussian is cut off at this many deviations, beyond which lies 0.05% of its weight.
    private const double GaussianReach = 3.5;

    private const int PathSamplesPerPixel = 64;

    /// <summary>A Gaussian with a deviation for each axis, which may be 0. It sums to 1.</summary>
    public static (int[] Lengths, double[] Values) Gaussian(double[] sigmas)
    {
        int[] reaches = [.. sigmas.Select(sigma => (int)Math.Ceiling(GaussianReach * sigma))];
        double[] values = [1];
        foreach ((double sigma, int reach) in sigmas.Zip(reaches).Where(axis => axis.First > 0))
        {
            IEnumerable<int> offsets = Enumerable.Range(-reach, (2 * reach) + 1);
            double[] line = [.. offsets.Select(at => at == 0 ? 1 : Math.Exp(-at * at / (2 * sigma * sigma)))];
            double sum = line.Sum();
            values = [.. values.SelectMany(outer => line.Select(value => outer * value / sum))];
        }

        return ([.. reaches.Select(reach => (2 * reach) + 1)], values);
    }

    /// <summary>1 on each pixel whose centre lies within the radius.</summary>
    public static (int[] Lengths, double[] Values) Disk(double radius)
    {
        int reach = (int)radius;
        int side = (2 * reach) + 1;
        var values = new double[side * side];
        for (int at = 0; at < values.Length; at++)
        {
            double y = (at / side) - reach;
            double x = (at % side) - reach;
            values[at] = (y * y) + (x * x) <= radius * radius ? 1 : 0;
        }

        return ([side, side], values);
    }

    /// <summary>How many evenly spaced points of a straight path fall in each pixel.</summary>
    public static (int[] Lengths, double[] Values) Motion(double length, double degrees)
    {
        (double sin, double cos) = double.SinCosPi(degrees / 180);
        var path = new (int Y, int X)[PathSamplesPerPixel * (int)Math.Ceiling(length)];
        for (int i = 0; i < path.Length; i++)
        {
            // Rows count downwards, so an anticlockwise turn lessens y.
            double along = length * (((i + 0.5) / path.Length) - 0.5);
            path[i] = ((int)Math.Round(-along * sin), (int)Math.Round(along * cos));
        }

        int up = path.Max(point => Math.Abs(point.Y));
        int across = path.Max(point => Math.Abs(point.X));
        int height = (2 * up) + 1;
        int width = (2 * across) + 1;
        var values = new double[height * width];
        foreach ((int y, int x) in path)
        {
            values[((y + up) * width) + x + across]++;
        }

        return ([height, width], values);
    }
}
