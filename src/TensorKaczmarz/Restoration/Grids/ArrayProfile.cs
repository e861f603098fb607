namespace TensorKaczmarz.Restoration;

/// <summary>How the weight of an array lies along one of its axes.</summary>
internal static class ArrayProfile
{
    /// <summary>How far apart neighbours along an axis are held.</summary>
    public static int StrideOf(int[] lengths, int axis) => lengths.Skip(axis + 1).Aggregate(1, (product, next) => product * next);

    /// <summary>The sum at each index of an axis. The last index of the values runs fastest.</summary>
    public static double[] Along(int[] lengths, double[] values, int axis)
    {
        int stride = StrideOf(lengths, axis);
        var profile = new double[lengths[axis]];
        for (int at = 0; at < values.Length; at++)
        {
            profile[at / stride % profile.Length] += values[at];
        }

        return profile;
    }

    /// <summary>The centre of mass as an index, and the spread about it. Negative weights count as none.</summary>
    public static (double Center, double Deviation) Moments(double[] profile)
    {
        double[] masses = [.. profile.Select(weight => Math.Max(0, weight))];
        double total = masses.Sum();
        double center = masses.Select((mass, index) => mass * index).Sum() / total;
        return (center, Math.Sqrt(masses.Select((mass, index) => mass * (index - center) * (index - center)).Sum() / total));
    }
}
