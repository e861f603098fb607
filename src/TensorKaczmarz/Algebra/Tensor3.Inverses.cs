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
            MatrixView target = job.tall ? job.inverse[f].Adjoint : job.inverse[f];
            var wideInverse = new MatrixInverse(wide, job.cutoff, scratch);
            MatrixView identity = scratch.Identity(wide.Rows, wide.Rows, wide.IsComplex);
            wideInverse.AddProduct(identity, target);
        });
        return Scale.Restore(inverse.ToTensor(), -scale.Exponent, "The pseudoinverse");
    }

    /// <summary>A⁻¹, for a square tensor.</summary>
    /// <exception cref="ArithmeticException">The tensor is not square, or is singular to working precision.</exception>
    public Tensor3 Inverse()
    {
        if (Rows != Columns)
        {
            throw NoInverse("not square");
        }

        bool fullRank = SingularValues.Of(this).BySlice.All(values => values.Length == Rows);
        if (!fullRank)
        {
            throw NoInverse("singular");
        }

        return PseudoInverse();
    }

    /// <summary>A∗A†, the orthogonal projector onto the range of A.</summary>
    public Tensor3 RangeProjector() => this * PseudoInverse();

    /// <summary>A†∗A, the orthogonal projector onto the range of Aᵀ.</summary>
    public Tensor3 RowSpaceProjector() => PseudoInverse() * this;

    private ArithmeticException NoInverse(string reason) =>
        new($"This {Shape} tensor is {reason}, so it has no inverse. PseudoInverse always exists.");
}
