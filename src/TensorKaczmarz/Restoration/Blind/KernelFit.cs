using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Ridge·‖k‖²/2 + Smoothness·‖∇k‖²/2 + Sparsity·Σk, in units of the edges' energy ‖∇x‖².</summary>
internal readonly record struct KernelPenalty(double Ridge, double Smoothness, double Sparsity)
{
    public double Slope(BlurKernel kernel, int at) => (Ridge * kernel.Weights[at]) + (Smoothness * kernel.Bend(at)) + Sparsity;

    /// <summary>At a frequency with this |∇|².</summary>
    public double Curvature(double roughness) => Ridge + (Smoothness * roughness);
}

/// <summary>
/// With the sharp scene x fixed, the PSF is the k ≥ 0 that minimises ‖k∗∇x − ∇y‖² and a penalty. Its curvature is ∇x's
/// autocorrelation at short lags. So it is solved as ‖A·k − b‖², where A convolves on a grid just a few PSFs wide, and its
/// spectrum is the root of that autocorrelation's.
/// </summary>
internal sealed class KernelFit : ITensorOperator
{
    // The edges are about to change, and the next fit starts where this one ends. So it need not converge.
    private const int Iterations = 10;

    private readonly BlurKernel kernel;
    private readonly PlaneFourier fourier;
    private readonly int[] places;
    private readonly float[] picture;
    private readonly HalfSpectrum spectrum;
    private readonly float[] root;

    private KernelFit(BlurKernel kernel)
    {
        this.kernel = kernel;
        fourier = new PlaneFourier((2 * kernel.Height) + 2, (2 * kernel.Width) + 2);
        places = PlacesOn(fourier);
        picture = fourier.NewPicture();
        spectrum = fourier.NewSpectrum();
        root = new float[spectrum.Real.Length];
    }

    public int Rows => picture.Length;

    public int Columns => places.Length;

    public int Depth => 1;

    /// <summary>A better PSF in the same frame, from a sketch that was drawn with this one.</summary>
    public static BlurKernel Improve(BlurKernel kernel, EdgeSketch sketch, KernelPenalty penalty)
    {
        (float[] autocorrelation, float[] pull) = Correlate(sketch);
        PlaneFourier grid = sketch.Fourier;
        double energy = autocorrelation[0];
        if (!(energy > 0))
        {
            return kernel;
        }

        var fit = new KernelFit(kernel);
        fit.SetRoot(grid, autocorrelation, penalty);

        // The slope of the misfit and the penalty at k₀, downhill.
        int[] places = fit.PlacesOn(grid);
        double[] descent = [.. places.Select((place, at) => (pull[place] / energy) - penalty.Slope(kernel, at))];
        Tensor3 start = Tensor3.FromArray(kernel.Weights, fit.Columns, 1, 1);

        // b = A·k₀ + A⁻ᵀ·descent, which gives the true slope at k₀.
        Tensor3 b = fit.Multiply(start) + fit.Spread(descent, Array.ConvertAll(fit.root, gain => 1 / gain));
        var options = new SolveOptions
        {
            Bounds = Bounds.NonNegative,
            Start = start,
            MaxIterations = Iterations,
            CancellationToken = Cancellation.Token,
        };
        Tensor3 solution = new BoundedSolver().Solve(fit, b, options).Solution;
        Cancellation.Check();
        return kernel.With(solution.Values);
    }

    public Tensor3 Multiply(Tensor3 x) => Spread(x.Values, root);

    [MethodImpl(Simd.Hot)]
    public Tensor3 MultiplyTransposed(Tensor3 y)
    {
        for (int at = 0; at < picture.Length; at++)
        {
            picture[at] = (float)y.Values[at];
        }

        Filter(root);
        var product = new Tensor3(Columns, 1, 1);
        for (int at = 0; at < places.Length; at++)
        {
            product.Values[at] = picture[places[at]];
        }

        return product;
    }

    // ∇x with itself, and with the residual ∇y − k∗∇x.
    [MethodImpl(Simd.Hot)]
    private static (float[] Autocorrelation, float[] Pull) Correlate(EdgeSketch sketch)
    {
        PlaneFourier fourier = sketch.Fourier;
        (float[] hr, float[] hi) = sketch.Transfer;
        (float[] xr, float[] xi) = sketch.Scene;
        (float[] yr, float[] yi) = sketch.Observed;
        HalfSpectrum power = fourier.NewSpectrum();
        HalfSpectrum cross = fourier.NewSpectrum();
        for (int at = 0; at < xr.Length; at++)
        {
            float weight = fourier.Roughness[at];
            float real = yr[at] - ((hr[at] * xr[at]) - (hi[at] * xi[at]));
            float imaginary = yi[at] - ((hr[at] * xi[at]) + (hi[at] * xr[at]));
            power.Real[at] = weight * sketch.Scene.Power(at);
            cross.Real[at] = weight * ((xr[at] * real) + (xi[at] * imaginary));
            cross.Imaginary[at] = weight * ((xr[at] * imaginary) - (xi[at] * real));
        }

        float[] autocorrelation = fourier.NewPicture();
        float[] pull = fourier.NewPicture();
        fourier.Inverse(power, autocorrelation);
        fourier.Inverse(cross, pull);
        return (autocorrelation, pull);
    }

    private int[] PlacesOn(PlaneFourier grid) =>
        [.. Enumerable.Range(0, kernel.Weights.Length).Select(kernel.OffsetOf).Select(at => grid.Wrapped(at.Down, at.Across))];

    // Cutting the lags off could make their spectrum negative, which a taper by tents cannot.
    [MethodImpl(Simd.Hot)]
    private void SetRoot(PlaneFourier grid, float[] autocorrelation, KernelPenalty penalty)
    {
        int tall = Math.Min(fourier.Height, grid.Height / 2);
        int wide = Math.Min(fourier.Width, grid.Width / 2);
        for (int down = 1 - tall; down < tall; down++)
        {
            for (int across = 1 - wide; across < wide; across++)
            {
                float taper = (1 - ((float)Math.Abs(down) / tall)) * (1 - ((float)Math.Abs(across) / wide));
                float correlation = autocorrelation[grid.Wrapped(down, across)] / autocorrelation[0];
                picture[fourier.Wrapped(down, across)] += taper * correlation;
            }
        }

        fourier.Forward(picture, spectrum);
        for (int at = 0; at < root.Length; at++)
        {
            root[at] = (float)Math.Sqrt(Math.Max(0, spectrum.Real[at]) + penalty.Curvature(fourier.Roughness[at]));
        }
    }

    [MethodImpl(Simd.Hot)]
    private Tensor3 Spread(double[] weights, float[] gains)
    {
        Array.Clear(picture);
        for (int at = 0; at < places.Length; at++)
        {
            picture[places[at]] = (float)weights[at];
        }

        Filter(gains);
        var product = new Tensor3(Rows, 1, 1);
        for (int at = 0; at < picture.Length; at++)
        {
            product.Values[at] = picture[at];
        }

        return product;
    }

    [MethodImpl(Simd.Hot)]
    private void Filter(float[] gains)
    {
        fourier.Forward(picture, spectrum);
        for (int at = 0; at < gains.Length; at++)
        {
            spectrum.Real[at] *= gains[at];
            spectrum.Imaginary[at] *= gains[at];
        }

        fourier.Inverse(spectrum, picture);
    }
}
