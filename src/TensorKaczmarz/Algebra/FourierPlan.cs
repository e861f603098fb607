using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Algebra;

/// <summary>The ⌊Depth/2⌋ + 1 non-redundant Fourier slices: by a small matrix product for short tubes, and by FFT for long ones.</summary>
internal sealed class FourierPlan : TubePlan
{
    private const int LongestByProduct = 32;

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

        Span<double> cos = stackalloc double[depth],
            sin = stackalloc double[depth];
        for (int k = 0; k < depth; k++)
        {
            (sin[k], cos[k]) = double.SinCosPi(-2.0 * k / depth);
        }

        forward = new MatrixView(new double[2 * depth * depth], 0, depth, depth, 1, depth);
        backward = forward with { Offset = depth * depth };
        for (int plane = 0; plane < depth; plane++)
        {
            int slice = (plane + 1) / 2;
            double weight = Weight(slice);
            Span<double> wave = plane == FirstPlane(slice) ? cos : sin;
            for (int k = 0; k < depth; k++)
            {
                backward.Real(plane, k) = weight * (forward.Real(k, plane) = wave[slice * k % depth]);
            }
        }
    }

    public override int SliceCount => (Depth / 2) + 1;

    public override double NormFactor => 1.0 / Depth;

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
}
