using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Algebra;

/// <summary>The non-zero singular values of each slice of a spectrum. Together they are those of bcirc(A).</summary>
internal sealed record SingularValues(double[][] BySlice, TubePlan Plan)
{
    public double Largest => BySlice.SelectMany(values => values).DefaultIfEmpty().Max();

    public double SmallestPositive => BySlice.SelectMany(values => values).DefaultIfEmpty().Min();

    public static SingularValues Of(Tensor3 tensor)
    {
        using var arena = new Arena();
        var scale = Scale.Of(tensor, "A");
        Spectrum a = Spectrum.Of(scale.Apply(tensor), Layout.RowMajor, arena);
        double cutoff = a.Cutoff(scale.Largest).Value;
        var bySlice = new double[a.Count][];
        Workers.For(a.Count, a.FactorFlops, 0, (_, f) =>
        {
            double[] values = MatrixSvd.Values(a[f], cutoff);
            bySlice[f] = [.. values.Where(value => value > cutoff).Select(value => Math.ScaleB(value, scale.Exponent))];
        });
        return new SingularValues(bySlice, a.Plan);
    }
}
