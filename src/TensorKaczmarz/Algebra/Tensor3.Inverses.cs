using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz;

public sealed partial class Tensor3
{
    /// <summary>
    /// A†, the tensor with bcirc(A†) = bcirc(A)†. Singular values at the level of round-off, relative to the largest
    /// over all slices, count as zero. To get A†∗B, <c>Solve</c> is faster.
    /// </summary>
    public Tensor3 PseudoInverse()
    {
        using var arena = new Arena();
        var scale = Scale.Of(this, "A");
        Spectrum a = Spectrum.Of(scale.Apply(this), Layout.RowMajor, arena);
        RankCutoff cutoff = a.Cutoff(scale.Largest);

        // (Mᴴ)† = (M†)ᴴ lets the identity that is solved for have the smaller size.
        bool tall = Rows > Columns;
        var inverse = new Spectrum(a.Plan, Columns, Rows, tall ? Layout.RowMajor : Layout.ColumnMajor, arena);
        inverse.Clear();
        Workers.For(a.Count, a.FactorFlops, (a, inverse, cutoff, tall), static (job, f) =>
        {
            using Arena scratch = Arena.Borrow();
            MatrixView wide = job.tall ? job.a[f].Adjoint : job.a[f];
            new MatrixInverse(wide, job.cutoff, scratch).AddProduct(
                scratch.Identity(wide.Rows, wide.Rows, wide.IsComplex), job.tall ? job.inverse[f].Adjoint : job.inverse[f]);
        });
        return Scale.Restore(inverse.ToTensor(), -scale.Exponent, "The pseudoinverse");
    }

    /// <summary>A∗A†, the orthogonal projector onto the range of A.</summary>
    public Tensor3 RangeProjector() => this * PseudoInverse();

    /// <summary>A†∗A, the orthogonal projector onto the range of Aᵀ.</summary>
    public Tensor3 RowSpaceProjector() => PseudoInverse() * this;

    /// <summary>‖A‖₂ = ‖bcirc(A)‖₂, which is σmax.</summary>
    public double SpectralNorm() => MaxSingularValue();

    /// <summary>σmax, the largest singular value of bcirc(A).</summary>
    public double MaxSingularValue() => SingularValues.Of(this).Largest;

    /// <summary>σ⁺min, the smallest singular value of bcirc(A) that is not zero; 0 for a zero tensor.</summary>
    public double MinPositiveSingularValue() => SingularValues.Of(this).SmallestPositive;
}
