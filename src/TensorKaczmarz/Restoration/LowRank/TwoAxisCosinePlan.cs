using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>The cosine transform of a tube that stands for two axes: along one, and then along the other.</summary>
internal sealed class TwoAxisCosinePlan(int outerLength, int innerLength)
    : TubePlan(TubeTransform.Cosine, outerLength * innerLength)
{
    private readonly TubePlan outer = TubeTransform.Cosine.Plan(outerLength);
    private readonly TubePlan inner = TubeTransform.Cosine.Plan(innerLength);

    public override int SliceCount => Depth;

    public override double NormFactor => 1;

    public override int FirstPlane(int slice) => slice;

    public override bool IsComplex(int slice) => false;

    public override void Run(in MatrixView source, in MatrixView target, bool inverse)
    {
        using Arena arena = Arena.Borrow();
        MatrixView halfway = arena.Matrix(source.Rows, Depth, complex: false);
        for (int first = 0; first < Depth; first += inner.Depth)
        {
            inner.Run(source.ColumnRange(first, inner.Depth), halfway.ColumnRange(first, inner.Depth), inverse);
        }

        for (int first = 0; first < inner.Depth; first++)
        {
            outer.Run(AlongOuter(halfway, first), AlongOuter(target, first), inverse);
        }
    }

    private MatrixView AlongOuter(in MatrixView all, int first) =>
        all.ColumnRange(first, outer.Depth) with { ColumnStride = inner.Depth * all.ColumnStride };
}
