using System.Numerics;
using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;
using Floats = System.Numerics.Vector<float>;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// The sharp scene behind a picture, drawn with few edges: x minimises ‖k∗x − y‖² + λ·(points where ∇x ≠ 0), as in Xu, Zheng
/// and Jia. Where y is unknown, as past the border, k∗x stands in for it.
/// </summary>
internal sealed class EdgeSketch
{
    // Beyond the scene that the picture can see, the grid has this much room to wrap round in.
    private const int Gap = 8;

    // β doubles up to this. Beyond it x hardly changes.
    private const double LastFirmness = 16;
    private const int StepsPerCompletion = 3;

    // This keeps the unused ends of a spectrum, where H is zero, finite.
    private const float LeastDivisor = 1e-20f;

    // y over the whole grid, and the places where it is only guessed.
    private readonly float[] completed;
    private readonly int[] unknown;

    private readonly float[] scene;
    private readonly float[] down;
    private readonly float[] across;
    private readonly float[] scratch;
    private readonly HalfSpectrum spare;

    /// <param name="picture">y</param>
    /// <param name="reach">How far a PSF may reach.</param>
    public EdgeSketch(GreyPicture picture, int reach)
    {
        Picture = picture;
        Fourier = new PlaneFourier(picture.Height + (2 * reach) + Gap, picture.Width + (2 * reach) + Gap);
        completed = Fourier.NewPicture();
        Array.Fill(completed, float.NaN);
        for (int row = 0; row < picture.Height; row++)
        {
            Array.Copy(picture.Values, row * picture.Width, completed, row * Fourier.Width, picture.Width);
        }

        unknown = [.. Enumerable.Range(0, completed.Length).Where(at => float.IsNaN(completed[at]))];
        PeriodicGaps.Bridge(completed, Fourier.Height, Fourier.Width);
        scene = Fourier.NewPicture();
        down = Fourier.NewPicture();
        across = Fourier.NewPicture();
        scratch = Fourier.NewPicture();
        spare = Fourier.NewSpectrum();
        Transfer = Fourier.NewSpectrum();
        Observed = Fourier.NewSpectrum();
        Scene = Fourier.NewSpectrum();
        Fourier.Forward(completed, Observed);
    }

    /// <summary>y</summary>
    public GreyPicture Picture { get; }

    public PlaneFourier Fourier { get; }

    /// <summary>The spectrum of k.</summary>
    public HalfSpectrum Transfer { get; }

    /// <summary>The spectrum of y.</summary>
    public HalfSpectrum Observed { get; }

    /// <summary>The spectrum of x.</summary>
    public HalfSpectrum Scene { get; }

    /// <summary>Finds x by half-quadratic splitting: its edges g are chosen, and it is held to them ever more firmly.</summary>
    /// <param name="kernel">k</param>
    /// <param name="edgeCost">λ</param>
    public void Draw(BlurKernel kernel, double edgeCost)
    {
        kernel.Transform(Fourier, scratch, Transfer);
        completed.CopyTo(scene, 0);
        int step = 0;
        for (double firmness = 2 * edgeCost; firmness < LastFirmness; firmness *= 2)
        {
            Cancellation.Check();

            // g ← ∇x where |∇x|² > λ/β, and 0 elsewhere
            KeepEdges((float)(edgeCost / firmness));

            // x ← argmin ‖k∗x − y‖² + β·‖∇x − g‖²
            Diverge();
            Fourier.Forward(scratch, Scene);
            Divide((float)firmness);
            Fourier.Inverse(Scene, scene);
            if (++step % StepsPerCompletion == 0)
            {
                Complete();
            }
        }

        Complete();
    }

    // y ← k∗x where it is unknown
    [MethodImpl(Simd.Hot)]
    private void Complete()
    {
        for (int at = 0; at < spare.Real.Length; at += Floats.Count)
        {
            var hr = new Floats(Transfer.Real, at);
            var hi = new Floats(Transfer.Imaginary, at);
            var xr = new Floats(Scene.Real, at);
            var xi = new Floats(Scene.Imaginary, at);
            ((hr * xr) - (hi * xi)).CopyTo(spare.Real, at);
            ((hr * xi) + (hi * xr)).CopyTo(spare.Imaginary, at);
        }

        Fourier.Inverse(spare, scratch);
        foreach (int at in unknown)
        {
            completed[at] = scratch[at];
        }

        Fourier.Forward(completed, Observed);
    }

    [MethodImpl(Simd.Hot)]
    private void KeepEdges(float leastSquare)
    {
        int width = Fourier.Width;
        Span<float> ahead = new float[width];
        for (int start = 0; start < scene.Length; start += width)
        {
            int below = (start + width) % scene.Length;
            scene.AsSpan(start + 1, width - 1).CopyTo(ahead);
            ahead[^1] = scene[start];
            for (int i = 0; i < width; i += Floats.Count)
            {
                var here = new Floats(scene, start + i);
                Floats fall = new Floats(scene, below + i) - here;
                Floats run = new Floats(ahead[i..]) - here;
                Floats isEdge = Vector.GreaterThan<float>((fall * fall) + (run * run), new Floats(leastSquare));
                (fall & isEdge).CopyTo(down, start + i);
                (run & isEdge).CopyTo(across, start + i);
            }
        }
    }

    // ∇ᵀg
    [MethodImpl(Simd.Hot)]
    private void Diverge()
    {
        int width = Fourier.Width;
        Span<float> behind = new float[width];
        for (int start = 0; start < scene.Length; start += width)
        {
            int above = (start + scene.Length - width) % scene.Length;
            across.AsSpan(start, width - 1).CopyTo(behind[1..]);
            behind[0] = across[start + width - 1];
            for (int i = 0; i < width; i += Floats.Count)
            {
                Floats vertical = new Floats(down, above + i) - new Floats(down, start + i);
                Floats horizontal = new Floats(behind[i..]) - new Floats(across, start + i);
                (vertical + horizontal).CopyTo(scratch, start + i);
            }
        }
    }

    // X = (conj(H)·Y + β·∇ᵀG)/(|H|² + β·|∇|²)
    [MethodImpl(Simd.Hot)]
    private void Divide(float firmness)
    {
        for (int at = 0; at < Scene.Real.Length; at += Floats.Count)
        {
            var hr = new Floats(Transfer.Real, at);
            var hi = new Floats(Transfer.Imaginary, at);
            var yr = new Floats(Observed.Real, at);
            var yi = new Floats(Observed.Imaginary, at);
            Floats divisor = (hr * hr) + (hi * hi) + (new Floats(Fourier.Roughness, at) * firmness) + new Floats(LeastDivisor);
            (((hr * yr) + (hi * yi) + (new Floats(Scene.Real, at) * firmness)) / divisor).CopyTo(Scene.Real, at);
            (((hr * yi) - (hi * yr) + (new Floats(Scene.Imaginary, at) * firmness)) / divisor).CopyTo(Scene.Imaginary, at);
        }
    }
}
