using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Settles a prior's numbers for one scene.</summary>
/// <param name="scene">What was measured.</param>
/// <param name="strength">λ in the caller's units, if the caller gave it.</param>
internal delegate IPrior PriorFactory(SceneModel scene, double? strength);

/// <summary>What clean data looks like: the R in D(H·x) + R(x).</summary>
internal interface IPrior
{
    /// <summary>λ in the caller's units, as it is reported and as it can be given.</summary>
    double Strength { get; }

    /// <summary>
    /// ρ, the weight of the prior's quadratic part for a component of weight 1. The data term's is balanced against it.
    /// </summary>
    double Penalty { get; }

    /// <summary>What the prior adds to the least-squares step for one component.</summary>
    Quadratic QuadraticFor(int component);

    /// <summary>The part of the prior that is not quadratic, or null if there is none.</summary>
    IPriorSplit? Split(SceneGrid grid, Arena arena) => null;

    /// <summary>The stage that follows the loop, or null if there is none.</summary>
    /// <param name="grid">The grid.</param>
    /// <param name="floor">What the scene must stay above, if anything.</param>
    IRefinement? Refinement(SceneGrid grid, ZeroFloor? floor) => null;
}

/// <summary>The proximal step of a prior. Its methods take a plane for each component.</summary>
internal interface IPriorSplit
{
    /// <summary>Takes in the first x, and replaces it with the first target Q.</summary>
    void Start(FloatBuffer[] scene);

    /// <summary>Takes in x, and replaces it with the next target Q.</summary>
    void Update(FloatBuffer[] scene);
}

/// <summary>
/// A second stage, for a prior whose step is too dear to take at each iteration. It starts from the x that the loop settled on,
/// and takes a fixed number of rounds. In each, x is fitted to the data while it is held near an anchor, and then the prior's
/// step moves the anchor. Its methods take a plane for each component.
/// </summary>
internal interface IRefinement
{
    int Rounds { get; }

    /// <summary>How firmly a component is held to its anchor in a round.</summary>
    double Firmness(int round, int component);

    /// <summary>Takes in the settled x, which is the first anchor.</summary>
    void Start(FloatBuffer[] scene);

    /// <summary>Takes in x and the anchor that held it, and replaces both: x with the prior's step from it.</summary>
    void Step(int round, FloatBuffer[] scene, FloatBuffer[] anchor);
}

/// <summary>½·(Value·‖x‖² + Gradient·‖∇x‖² + Curvature·‖∇²x‖²) − Target·⟨Q, x⟩, where Q comes from the prior's split.</summary>
internal readonly record struct Quadratic(double Value = 0, double Gradient = 0, double Curvature = 0, double Target = 0);
