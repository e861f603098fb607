using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>The factor on the noise's variance at each brightness: straight between some points, and level beyond them.</summary>
/// <param name="Points">In rising order. With none the factor is 1.</param>
internal sealed record GrowthCurve((double Brightness, double Gain)[] Points)
{
    /// <summary>A model's curve, for brightness that is counted from a centre in some unit.</summary>
    public static GrowthCurve Of(NoiseModel model, double centre, double unit) =>
        new([.. model.Growth.Select(point => ((point.Brightness - centre) / unit, point.Factor * point.Factor))]);

    [MethodImpl(Simd.Hot)]
    public double At(double brightness)
    {
        (double Brightness, double Gain)[] points = Points;
        int above = 0;
        while (above < points.Length && points[above].Brightness < brightness)
        {
            above++;
        }

        if (above == 0 || above == points.Length)
        {
            return points is [] ? 1 : points[Math.Max(0, above - 1)].Gain;
        }

        (double left, double leftGain) = points[above - 1];
        (double right, double rightGain) = points[above];
        return double.Lerp(leftGain, rightGain, (brightness - left) / (right - left));
    }
}
