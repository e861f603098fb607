using MathNet.Numerics.LinearAlgebra;

namespace TensorKaczmarz.Restoration;

/// <summary>The few mixtures of a cube's many channels that hold more than noise.</summary>
internal static class SignalSubspace
{
    // The eigenvalues of noise stray a little past their edge.
    private const double EdgeMargin = 1.05;

    // A mean of 3×3 points has a ninth of their noise, and about one in this many such means is independent.
    private const int Averaged = 9;
    private const double MeansPerIndependent = 4.5;

    /// <summary>Orthonormal axes for the channels in units of their noise, with the strongest first.</summary>
    public static double[][] Axes(PlaneGrid grid, float[][] planes, double[] units)
    {
        // A weak but smooth component stands out, and its axis is found more exactly, once neighbours are averaged.
        var smooth = ChannelCovariance.OfMeans(grid, planes).InUnits(units);
        (double[] Axis, double Variance)[] smoothParts = smooth.PrincipalAxes();
        double independent = Math.Min(smooth.Points, grid.Points / MeansPerIndependent);
        double bulk = Math.Clamp(smoothParts.Select(part => part.Variance).Median(), 1.0 / Averaged, 1);
        double smoothEdge = bulk * Edge(planes.Length, independent);
        int count = Math.Max(1, smoothParts.Count(part => part.Variance > smoothEdge));
        Matrix<double> found = Matrix<double>.Build.DenseOfRowArrays(smoothParts.Take(count).Select(part => part.Axis));

        // Fine detail is averaged away, and shows in what those leave of the points themselves.
        var whole = ChannelCovariance.OfValues(grid, planes).InUnits(units);
        Matrix<double> others = Matrix<double>.Build.DenseIdentity(planes.Length) - found.TransposeThisAndMultiply(found);
        double edge = Edge(planes.Length, whole.Points);
        IEnumerable<double[]> fine = (whole with { Matrix = others * whole.Matrix * others })
            .PrincipalAxes()
            .Where(part => part.Variance > edge)
            .Select(part => part.Axis);
        return [.. found.ToRowArrays(), .. fine.Take(planes.Length - found.RowCount)];
    }

    // Noise of variance 1 has no eigenvalue above this (Marchenko and Pastur).
    private static double Edge(int channels, double points) => EdgeMargin * Math.Pow(1 + Math.Sqrt(channels / points), 2);
}
