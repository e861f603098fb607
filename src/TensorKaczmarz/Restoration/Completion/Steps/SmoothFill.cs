namespace TensorKaczmarz.Restoration;

/// <summary>
/// Interpolation. With L = Σ DᵀD / roughness over the axes, it lowers xᵀ·L·x, or the curvature ‖L·x‖².
/// </summary>
internal sealed record SmoothFill(double[] Roughness, bool OfCurvature, int Iterations) : IFillStep
{
    // Holes are bridged along the axes that are within this factor of the smoothest.
    private const double AsSmooth = 8;

    public double[] Improve(double[] guess, GapGrid grid)
    {
        var gradient = new double[guess.Length];
        void AddLaplacian(double[] x, double[] sum)
        {
            for (int axis = 0; axis < grid.Rank; axis++)
            {
                AxisDifferences.Take(grid, axis, x, gradient);
                AxisDifferences.AddTransposed(grid, axis, gradient, 1 / Roughness[axis], sum);
            }
        }

        if (!OfCurvature)
        {
            return GapDescent.Run(guess, grid, Iterations, AddLaplacian);
        }

        var curvature = new double[guess.Length];
        void AddSquare(double[] x, double[] sum)
        {
            Array.Clear(curvature);
            AddLaplacian(x, curvature);
            AddLaplacian(curvature, sum);
        }

        int[] smoothAxes = [.. Enumerable.Range(0, grid.Rank).Where(axis => Roughness[axis] < AsSmooth * Roughness.Min())];
        return GapDescent.Run(guess, grid, Iterations, AddSquare, HolePreconditioner.Of(grid, smoothAxes));
    }

    public string Describe(string axes) => "least curvature";
}
