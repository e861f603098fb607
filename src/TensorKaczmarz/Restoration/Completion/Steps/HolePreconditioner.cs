using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Speeds up the least curvature across wide holes, where plain conjugate gradients need as many steps as a hole has entries.
/// It is Σ 16ˡ·Bₗ·Mₗ·Bₗ, after Bramble, Pasciak and Xu. Bₗ blurs over 2ˡ entries, and Mₗ keeps the gaps so far from any data.
/// </summary>
internal sealed class HolePreconditioner
{
    // Curvature falls by this factor when a bump is twice as wide.
    private const double Gain = 16;

    // A scale that few gaps are deep enough for is not worth its passes.
    private const double LeastShare = 0.02;

    private readonly GapGrid grid;
    private readonly int[] axes;
    private readonly List<(bool[] IsDeep, double[] Blurred)> scales = [];
    private readonly double[] differences;

    private HolePreconditioner(GapGrid grid, int[] axes)
    {
        this.grid = grid;
        this.axes = axes;
        differences = new double[grid.Count];
        double[] nearness = Array.ConvertAll(grid.IsGap, isGap => isGap ? 0.0 : 1.0);
        while (axes.Any(axis => grid.Lengths[axis] > 2 << scales.Count))
        {
            Blur(nearness, scales.Count);
            bool[] isDeep = Array.ConvertAll(nearness, near => near == 0);
            if (isDeep.AsSpan().Count(true) <= LeastShare * grid.GapCount)
            {
                return;
            }

            scales.Add((isDeep, new double[grid.Count]));
        }
    }

    /// <summary>Null where no hole is wide along these axes.</summary>
    public static HolePreconditioner? Of(GapGrid grid, int[] axes)
    {
        var preconditioner = new HolePreconditioner(grid, axes);
        return preconditioner.scales is [] ? null : preconditioner;
    }

    /// <summary>Writes the preconditioned residual.</summary>
    public void Apply(double[] residual, double[] result)
    {
        double[] finer = residual;
        for (int scale = 0; scale < scales.Count; scale++)
        {
            finer.CopyTo(scales[scale].Blurred, 0);
            finer = scales[scale].Blurred;
            Blur(finer, scale);
        }

        // By Horner's rule, from the widest scale back.
        Array.Clear(result);
        for (int scale = scales.Count - 1; scale >= 0; scale--)
        {
            (bool[] isDeep, double[] blurred) = scales[scale];
            double weight = Math.Pow(Gain, scale + 1);
            for (int place = 0; place < result.Length; place++)
            {
                result[place] += isDeep[place] ? weight * blurred[place] : 0;
            }

            Blur(result, scale);
        }

        Entrywise.Add(result, residual, 1);
    }

    // I − DᵀD/4 along each axis, with D the difference at a distance of 2ˡ. That is the filter (1, 2, 1)/4, and symmetric.
    private void Blur(double[] values, int scale)
    {
        int lag = 1 << scale;
        foreach (int axis in axes.Where(axis => grid.Lengths[axis] > 2 * lag))
        {
            AxisDifferences.Take(grid, axis, values, differences, lag);
            AxisDifferences.AddTransposed(grid, axis, differences, -0.25, values, lag);
        }
    }
}
