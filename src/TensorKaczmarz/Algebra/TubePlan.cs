using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Algebra;

/// <summary>
/// A <see cref="TubeTransform"/> prepared for one depth. It turns Depth frontal slices into Depth real planes:
/// one for each real slice, and two neighbours for each complex slice, whose conjugate twin is not stored.
/// </summary>
internal abstract class TubePlan(TubeTransform transform, int depth)
{
    public TubeTransform Transform { get; } = transform;

    public int Depth { get; } = depth;

    public abstract int SliceCount { get; }

    /// <summary>Parseval: ‖A‖²_F = Σ_f NormFactor·Multiplicity(f)·‖slice f‖²_F.</summary>
    public abstract double NormFactor { get; }

    /// <summary>A quicker way forward, straight from a tensor's tubes, if this transform has one.</summary>
    public virtual ShortFourier? Direct => null;

    public abstract int FirstPlane(int slice);

    public abstract bool IsComplex(int slice);

    /// <summary>How many slices of the full spectrum this one stands for.</summary>
    public int Multiplicity(int slice) => IsComplex(slice) ? 2 : 1;

    public double Weight(int slice) => NormFactor * Multiplicity(slice);

    /// <summary>Transforms each row of a real column-major matrix of Depth columns.</summary>
    public abstract void Run(in MatrixView source, in MatrixView target, bool inverse);
}
