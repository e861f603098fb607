using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>A copy of one tile of a guess, and the weighted sum of the changes that its patches propose.</summary>
internal sealed class PatchTile
{
    private readonly int[] places;
    private readonly double[] values;
    private readonly bool[] isGap;
    private readonly int[] offsets;
    private readonly double[] sums;
    private readonly double[] weights;

    public PatchTile(double[] guess, GapGrid grid, IndexBox reach, int[] sides)
    {
        places = reach.Places(grid.Strides);
        values = GapGrid.Take(guess, places);
        isGap = GapGrid.Take(grid.IsGap, places);
        offsets = IndexBox.Whole(sides).Places(IndexBox.StridesOf(reach.Sides));
        sums = new double[places.Length];
        weights = new double[places.Length];
    }

    public bool HasGaps => isGap.AsSpan().Contains(true);

    /// <summary>A column for the patch at each corner.</summary>
    [MethodImpl(Simd.Hot)]
    public MatrixView Patches(int[] corners, Arena arena)
    {
        MatrixView patches = arena.Matrix(offsets.Length, corners.Length, complex: false);
        for (int patch = 0; patch < corners.Length; patch++)
        {
            ReadOnlySpan<double> from = values.AsSpan(corners[patch]);
            Span<double> to = patches.Data.AsSpan(patches.IndexOf(0, patch), offsets.Length);
            for (int i = 0; i < to.Length; i++)
            {
                to[i] = from[offsets[i]];
            }
        }

        return patches;
    }

    /// <summary>Estimates the gaps of one group of patches.</summary>
    public void Estimate(int[] corners, double floor)
    {
        var splits = new PatchSplit[corners.Length];
        for (int patch = 0; patch < corners.Length; patch++)
        {
            splits[patch] = PatchSplit.Of(isGap.AsSpan(corners[patch]), offsets);
        }

        if (Array.TrueForAll(splits, split => split.Gaps.IsEmpty))
        {
            return;
        }

        using Arena arena = Arena.Borrow();
        MatrixView changes = GroupGaussian.Changes(Patches(corners, arena), splits, floor, arena);
        for (int patch = 0; patch < corners.Length; patch++)
        {
            Add(corners[patch], splits[patch], changes.Data.AsSpan(changes.IndexOf(0, patch)));
        }
    }

    public void AddTo(double[] allSums, float[] allWeights)
    {
        for (int i = 0; i < places.Length; i++)
        {
            allSums[places[i]] += sums[i];
            allWeights[places[i]] += (float)weights[i];
        }
    }

    // A patch counts by how much of it is known. One with nothing known has only its group's mean to offer.
    [MethodImpl(Simd.Hot)]
    private void Add(int corner, PatchSplit split, ReadOnlySpan<double> change)
    {
        double weight = split.Known.Length;
        foreach (short i in split.Gaps)
        {
            int place = corner + offsets[i];
            sums[place] += weight * change[i];
            weights[place] += weight;
        }
    }
}
