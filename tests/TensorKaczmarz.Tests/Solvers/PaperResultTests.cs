using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace TensorKaczmarz.Tests.Solvers;

/// <summary>The paper's own results, and those of a NumPy statement of its methods.</summary>
public sealed class PaperResultTests
{
    private static readonly Lazy<Tensor3> Phantom = new(() => Paper.Scenes.Phantom(128, 27));

    [Fact]
    public void The_rivals_take_as_many_iterations_as_in_NumPy() =>
        Assert.All<(KaczmarzSolver Method, double Count)>(
            [(new Trek(), 518), (new Trebk(), 36), (new Tregbk(), 35)],
            rival => Expect.Close(rival.Count, Enumerable.Range(0, 6).Average(seed => Iterations(rival.Method, seed)), 0.1)
        );

    [Fact]
    public void Restore_with_Tgdbek_reaches_58_dB_on_the_phantom()
    {
        Tensor3 a = Paper.Scenes.Blur(128, 27, band: 64, symmetric: false);
        var scans = new DataFrame(Oracle.Tube(Noisy(a * Phantom.Value, 0).Values).ToDataFrameColumn("Blurred"));
        IDataView restored = new MLContext().Transforms.Restore("Sharp", "Blurred", a, new Tgdbek()).Fit(scans).Transform(scans);
        Tensor3 x = Paper.Scenes.Clipped(Tensor3.FromArray(restored.ToTensor("Sharp").Values, 128, 128, 27));
        Assert.Equal(58, ImageQuality.Psnr(Phantom.Value[.., .., 13..14], x[.., .., 13..14]), 0.3);
    }

    [Fact]
    public void The_automatic_ridge_is_as_good_as_the_best_of_a_sweep()
    {
        Tensor3 a = Paper.Scenes.Blur(128, 27, band: 64, symmetric: true);
        Tensor3 b = Noisy(a * Phantom.Value, 0);
        double Psnr(Ridge ridge) => ImageQuality.Psnr(Phantom.Value, a.Solve(b, new SolveOptions { Ridge = ridge }).Solution);
        Expect.AtMost(Enumerable.Range(0, 25).Max(step => Psnr(Math.Pow(10, -11 + (step / 4.0)))), Psnr(Ridge.Auto) + 0.3);
    }

    private static int Iterations(KaczmarzSolver method, int seed)
    {
        Tensor3 a = Tensor3.Random(500, 20, 10, 100 + seed);
        Tensor3 b = Noisy(a * Tensor3.Random(20, 10, 10, 200 + seed), seed);
        var options = new SolveOptions { Reference = a.Solve(b).Solution, Tolerance = 1e-5 };
        return (method with { Seed = seed }).Solve(a, b, options).Iterations;
    }

    private static Tensor3 Noisy(Tensor3 clean, int seed)
    {
        Tensor3 noise = Tensor3.Random(clean.Rows, clean.Columns, clean.Depth, seed);
        return clean + (1e-3 * clean.FrobeniusNorm() / noise.FrobeniusNorm() * noise);
    }
}
