using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Algebra;

/// <summary>
/// The ⌊Depth/2⌋ + 1 non-redundant Fourier slices: by a small matrix product for short tubes, and by FFT for long ones.
/// </summary>
internal sealed class FourierPlan : TubePlan
{
    // The product takes Depth operations an entry and the FFT about log Depth, but the product has less overhead.
    private const int LongestByProduct = ShortFourier.Longest;

    // Short plans hold no state, and making one can cost more than using it.
    private static readonly FourierPlan?[] ShortPlans = new FourierPlan?[LongestByProduct + 1];

    private readonly RealFft<double>? fft;
    private readonly MatrixView forward;
    private readonly MatrixView backward;

    public FourierPlan(int depth)
        : base(TubeTransform.Fourier, depth)
    {
        if (depth > LongestByProduct)
        {
            fft = new RealFft<double>(depth);
            return;
        }

        forward = new MatrixView(new double[2 * depth * depth], 0, depth, depth, 1, depth);
        backward = forward with { Offset = depth * depth };
        FillMatrices();
        Direct = new ShortFourier(depth);
    }

    public override int SliceCount => (Depth / 2) + 1;

    public override double NormFactor => 1.0 / Depth;

    public override ShortFourier? Direct { get; }

    public static FourierPlan Of(int depth)
    {
        if (depth > LongestByProduct)
        {
            return new FourierPlan(depth);
        }

        FourierPlan plan = ShortPlans[depth] ?? new FourierPlan(depth);
        ShortPlans[depth] = plan;
        return plan;
    }

    public override int FirstPlane(int slice) => Math.Max(0, (2 * slice) - 1);

    public override bool IsComplex(int slice) => slice != 0 && 2 * slice != Depth;

    public override void Run(in MatrixView source, in MatrixView target, bool inverse)
    {
        if (fft is not null)
        {
            fft.Run(source, target, inverse);
        }
        else
        {
            Gemm.Multiply(source, inverse ? backward : forward, target);
        }
    }

    // A slice's first plane takes the real part of exp(−2πi·slice·k/Depth), and its second the imaginary part.
    private void FillMatrices()
    {
        Span<double> cos = stackalloc double[Depth];
        Span<double> sin = stackalloc double[Depth];
        for (int k = 0; k < Depth; k++)
        {
            (sin[k], cos[k]) = double.SinCosPi(-2.0 * k / Depth);
        }

        for (int plane = 0; plane < Depth; plane++)
        {
            int slice = (plane + 1) / 2;
            double weight = Weight(slice);
            Span<double> wave = plane == FirstPlane(slice) ? cos : sin;
            for (int k = 0; k < Depth; k++)
            {
                double entry = wave[slice * k % Depth];
                forward.Real(k, plane) = entry;
                backward.Real(plane, k) = weight * entry;
            }
        }
    }
}
