namespace TensorKaczmarz.Restoration;

/// <summary>The transform along the tubes.</summary>
internal enum TubalBasis
{
    Fourier,
    Cosine,

    /// <summary>The principal components of the tubes, which are learned anew as the estimate improves.</summary>
    Learned,
}

/// <summary>How an array is read as a tensor of low tubal rank.</summary>
/// <param name="TubeAxes">All axes but two, leaving out those of length 1: none for a matrix, and two for four axes.</param>
/// <param name="Basis">The transform along them.</param>
/// <param name="Level">
/// Singular values that white noise of this deviation, in the data's units, could make are dropped. 0 asks for an exact fit.
/// </param>
internal sealed record TubalSetting(int[] TubeAxes, TubalBasis Basis, double Level = 0)
{
    // Learning costs the depth for each entry, and its cube besides.
    private const int DeepestLearned = 256;

    // Tubes this short have the same cosine and Fourier transforms.
    private const int DeepestAlike = 2;

    /// <summary>Every setting worth trying. There is none unless two to four axes are longer than 1.</summary>
    public static IEnumerable<TubalSetting> Candidates(int[] lengths)
    {
        int[] axes = [.. Enumerable.Range(0, lengths.Length).Where(axis => lengths[axis] > 1).Reverse()];
        IEnumerable<int[]> tubes = axes.Length switch
        {
            2 => [[]],
            3 => axes.Select(axis => new[] { axis }),
            4 => axes.SelectMany(inner => axes.Where(outer => outer < inner).Select(outer => new[] { outer, inner })),
            _ => [],
        };
        long entries = lengths.Aggregate(1L, (product, length) => product * length);
        foreach (int[] tube in tubes)
        {
            yield return new TubalSetting(tube, TubalBasis.Fourier);
            if (tube.Any(axis => lengths[axis] > DeepestAlike))
            {
                yield return new TubalSetting(tube, TubalBasis.Cosine);
            }

            long depth = tube.Aggregate(1L, (product, axis) => product * lengths[axis]);
            if (depth is > 1 and <= DeepestLearned && depth * depth <= entries)
            {
                yield return new TubalSetting(tube, TubalBasis.Learned);
            }
        }
    }

    public override string ToString() => TubeAxes is [] ? "a matrix" : $"{Basis} along axis {string.Join(" and ", TubeAxes)}";
}
