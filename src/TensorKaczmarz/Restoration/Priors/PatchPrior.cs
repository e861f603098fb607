using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Similar patches form a tensor of low tubal rank. They are first matched in total variation's scene.</summary>
internal sealed class PatchPrior(SceneModel scene, double? strength) : IPrior
{
    private readonly TotalVariationPrior start = new(scene, strength);

    public double Strength => start.Strength;

    public double Penalty => start.Penalty;

    public Quadratic QuadraticFor(int component) => start.QuadraticFor(component);

    public IPriorSplit Split(SceneGrid grid, Arena arena) => start.Split(grid, arena);

    // A strength that is given holds both stages so many times more firmly than the data would.
    public IRefinement Refinement(SceneGrid grid, ZeroFloor? floor) =>
        new PatchRefinement(grid, scene, Strength / new TotalVariationPrior(scene, strength: null).Strength, floor);
}
