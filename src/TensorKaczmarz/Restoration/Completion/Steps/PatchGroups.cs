using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Parts patches into groups of similar ones, by halving them with 2-means until the groups are small.</summary>
internal static class PatchGroups
{
    // The two means are found on a sample.
    private const int SampleSize = 128;
    private const int Rounds = 3;

    // Neither half gets less than this share, so that no group is too small for a covariance.
    private const double LeastShare = 0.3;

    /// <param name="patches">A column for each.</param>
    /// <param name="usualSize">A group is halved while it has one and a half times as many.</param>
    /// <param name="random">Draws the samples.</param>
    public static List<int[]> Of(in MatrixView patches, int usualSize, Random random)
    {
        List<int[]> groups = [];
        Stack<int[]> open = new([[.. Enumerable.Range(0, patches.Columns)]]);
        while (open.TryPop(out int[]? members))
        {
            if (members.Length < 1.5 * usualSize)
            {
                groups.Add(members);
                continue;
            }

            int cut = SortAcrossBorder(patches, members, random);
            open.Push(members[..cut]);
            open.Push(members[cut..]);
        }

        return groups;
    }

    // Sorts the members along the line through the two means, and returns how many are nearer to the first.
    private static int SortAcrossBorder(in MatrixView patches, int[] members, Random random)
    {
        int[] sample = random.GetItems(members, SampleSize);
        double[] first = [.. Column(patches, sample[0])];
        double[] second = [.. Column(patches, sample[1])];
        for (int round = 0; round < Rounds; round++)
        {
            MoveMeans(patches, sample, first, second);
        }

        (double[] direction, double border) = Border(first, second);
        var positions = new double[members.Length];
        for (int i = 0; i < members.Length; i++)
        {
            positions[i] = Entrywise.Dot(Column(patches, members[i]), direction);
        }

        int nearer = positions.Count(position => position < border);
        Array.Sort(positions, members);
        int fewest = (int)(LeastShare * members.Length);
        return Math.Clamp(nearer, fewest, members.Length - fewest);
    }

    private static void MoveMeans(in MatrixView patches, int[] sample, double[] first, double[] second)
    {
        (double[] direction, double border) = Border(first, second);
        List<int> nearFirst = [];
        List<int> nearSecond = [];
        foreach (int member in sample)
        {
            (Entrywise.Dot(Column(patches, member), direction) < border ? nearFirst : nearSecond).Add(member);
        }

        SetToMean(patches, nearFirst, first);
        SetToMean(patches, nearSecond, second);
    }

    private static void SetToMean(in MatrixView patches, List<int> members, double[] mean)
    {
        Array.Clear(mean);
        foreach (int member in members)
        {
            Entrywise.Add(mean, Column(patches, member), 1.0 / members.Count);
        }
    }

    // A patch p is nearer to the first mean if p·direction < border.
    private static (double[] Direction, double Border) Border(double[] first, double[] second)
    {
        double[] direction = [.. second];
        Entrywise.Add(direction, first, -1);
        return (direction, (Entrywise.SumOfSquares(second) - Entrywise.SumOfSquares(first)) / 2);
    }

    private static ReadOnlySpan<double> Column(in MatrixView patches, int column) =>
        patches.Data.AsSpan(patches.IndexOf(0, column), patches.Rows);
}
