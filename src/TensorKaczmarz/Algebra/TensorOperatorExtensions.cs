using TensorKaczmarz.Algebra;

namespace TensorKaczmarz;

/// <summary>Checks for operators of your own.</summary>
public static class TensorOperatorExtensions
{
    // One trial can agree by chance.
    private const int Trials = 3;

    /// <summary>
    /// How far ⟨A∗X, Y⟩ and ⟨X, Aᵀ∗Y⟩ differ, relative to their size, on random X and Y.
    /// It is near 1e-16 for a true transpose, and near 1 for a wrong one.
    /// </summary>
    public static double AdjointError(this ITensorOperator a, int seed = 0)
    {
        ArgumentNullException.ThrowIfNull(a);
        TubeTransform transform = Operand.TransformOf(a);
        double gap = 0;
        double size = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            int xSeed = unchecked(seed + (2 * trial));
            int ySeed = unchecked(xSeed + 1);
            Tensor3 x = Tensor3.Random(a.Columns, 1, a.Depth, xSeed).Under(transform);
            Tensor3 y = Tensor3.Random(a.Rows, 1, a.Depth, ySeed).Under(transform);
            Tensor3 image = Operand.Apply(a, x, transposed: false);
            Tensor3 back = Operand.Apply(a, y, transposed: true);

            // |⟨A∗X, Y⟩ − ⟨X, Aᵀ∗Y⟩|
            gap += Math.Abs(image.InnerProduct(y) - x.InnerProduct(back));
            size += (image.FrobeniusNorm() + back.FrobeniusNorm()) / 2;
        }

        return gap == 0 ? 0 : gap / size;
    }
}
