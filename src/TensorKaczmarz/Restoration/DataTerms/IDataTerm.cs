using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// What was measured, and how far to trust each value: the D in D(H·x) + R(x). ADMM splits it off as v = H·x.
/// Its methods take a plane for each component.
/// </summary>
internal interface IDataTerm
{
    /// <summary>ρ, how firmly H·x is held to the target.</summary>
    double Penalty { get; }

    /// <summary>Whether every value within the data counts in full, and as much as any other.</summary>
    bool TrustsAllAlike { get; }

    /// <summary>Whether the data tells the scene at a point well enough that a run should wait for it to settle.</summary>
    bool Determines(int point);

    /// <summary>Fills the planes with the first target for H·x, over the whole grid.</summary>
    void Start(FloatBuffer[] target);

    /// <summary>Goes on from this H·x with another ρ.</summary>
    void Resume(double penalty, FloatBuffer[] blurred);

    /// <summary>Takes in H·x, and replaces it with the next target.</summary>
    void Update(FloatBuffer[] blurred);

    /// <summary>Takes in H·x, and replaces it with the measured values, if it trusts all alike.</summary>
    void Impose(FloatBuffer[] blurred);
}
