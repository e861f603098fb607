using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Takes a group of patches for Gaussian, with its own mean and covariance C, and gives the expected gaps u of each patch q
/// from its known entries k. Of the two formulas for that, the one with the smaller systems is used.
/// </summary>
internal static class GroupGaussian
{
    /// <summary>How far each gap of each patch is from its expected value. The patches are overwritten.</summary>
    public static MatrixView Changes(in MatrixView patches, PatchSplit[] splits, double floor, Arena arena)
    {
        Centre(patches, arena);
        bool mostlyGaps = splits.Sum(split => split.Gaps.Length - split.Known.Length) > 0;
        return mostlyGaps ? FromCovariance(patches, splits, floor, arena) : FromPrecision(patches, splits, floor, arena);
    }

    private static void Centre(in MatrixView patches, Arena arena)
    {
        MatrixView ones = arena.Matrix(patches.Columns, 1, complex: false);
        ones.Data.AsSpan(ones.Offset, ones.Rows).Fill(1);
        MatrixView sum = arena.Matrix(patches.Rows, 1, complex: false);
        Gemm.Multiply(patches, ones, sum);
        Gemm.Add(sum, ones.Transposed, patches, -1.0 / patches.Columns);
    }

    // C_uk·C_kk⁻¹·q_k − q_u
    private static MatrixView FromCovariance(in MatrixView patches, PatchSplit[] splits, double floor, Arena arena)
    {
        MatrixView covariance = Covariances.Of(patches, floor, arena);
        MatrixView solved = SubmatrixSolver.Solve(covariance, patches, patch => splits[patch].Known, arena);
        patches.Scale(-1);
        Gemm.Add(covariance, solved, patches);
        return patches;
    }

    // −P_uu⁻¹·(P·q)_u, with P = C⁻¹
    private static MatrixView FromPrecision(in MatrixView patches, PatchSplit[] splits, double floor, Arena arena)
    {
        MatrixView precision = Covariances.Inverse(patches, floor, arena);
        MatrixView descent = arena.Zeros(patches.Rows, patches.Columns, complex: false);
        Gemm.Add(precision, patches, descent, -1);
        return SubmatrixSolver.Solve(precision, descent, patch => splits[patch].Gaps, arena);
    }
}
