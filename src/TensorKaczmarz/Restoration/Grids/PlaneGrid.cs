using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// The layout of one component of an image or a volume in single precision. Each row is followed by a vector of padding,
/// so that a kernel may load and store whole vectors from any point.
/// </summary>
internal sealed record PlaneGrid(int Depth, int Height, int Width)
{
    public int Stride { get; } = Width + SmallFloatMatrix.Side;

    public int Lines => Depth * Height;

    public long Points => (long)Lines * Width;

    public long Length => (long)Lines * Stride;

    public int At(int z, int y, int x) => (((z * Height) + y) * Stride) + x;

    public float[] NewPlane() => HugePages.Advised(new float[Length]);

    public Span<float> Line(float[] plane, int line) => plane.AsSpan(line * Stride, Width);

    [MethodImpl(Simd.Hot)]
    public (float Least, float Most) Extremes(float[] plane)
    {
        float least = plane[0];
        float most = plane[0];
        for (int line = 0; line < Lines; line++)
        {
            foreach (float value in Line(plane, line))
            {
                least = float.MinNative(least, value);
                most = float.MaxNative(most, value);
            }
        }

        return (least, most);
    }

    public bool HasThreeValues(float[] plane)
    {
        float first = plane[0];
        float second = first;
        for (int line = 0; line < Lines; line++)
        {
            foreach (float value in Line(plane, line))
            {
                if (value != first && value != second && second != first)
                {
                    return true;
                }

                second = value == first ? second : value;
            }
        }

        return false;
    }

    [MethodImpl(Simd.Hot)]
    public double Mean(float[] plane)
    {
        // The padding holds zeros.
        double sum = 0;
        foreach (float value in plane)
        {
            sum += value;
        }

        return sum / Points;
    }

    /// <summary>Runs the body on each line, in parallel if so many steps for each point make that worth it.</summary>
    public void ForEachLine(double stepsPerPoint, Action<int> body) =>
        Workers.For(Lines, stepsPerPoint * Points, body, static (body, line) => body(line));
}
