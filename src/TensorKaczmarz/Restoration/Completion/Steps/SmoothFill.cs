namespace TensorKaczmarz.Restoration;

/// <summary>
/// Interpolation. With L = Σ DᵀD / roughness over the axes, it lowers xᵀ·L·x, or the curvature ‖L·x‖².
/// </summary>
internal sealed record SmoothFill(double[] Roughness, bool OfCurvature, int Iterations) : IFillStep
{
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
        return GapDescent.Run(guess, grid, Iterations, (x, sum) =>
        {
            Array.Clear(curvature);
            AddLaplacian(x, curvature);
            AddLaplacian(curvature, sum);
        });
    }

    public string Describe(string axes) => "least curvature";
}
