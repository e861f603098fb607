using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Half the spectrum of a real picture, in the order that its <see cref="PlaneFourier"/> keeps.</summary>
internal readonly record struct HalfSpectrum(float[] Real, float[] Imaginary)
{
    [MethodImpl(Simd.Inline)]
    public float Power(int at) => (Real[at] * Real[at]) + (Imaginary[at] * Imaginary[at]);
}

/// <summary>FFTs of periodic pictures of one size, which are held row by row. One thread uses it at a time.</summary>
internal sealed class PlaneFourier
{
    private readonly GridFft fft;
    private readonly FloatBuffer plane;

    /// <summary>Takes the least size from this one on that transforms quickly.</summary>
    public PlaneFourier(int leastHeight, int leastWidth)
    {
        Height = BlurGrid.FastLength(axis: 0, Math.Max(2, leastHeight));
        Width = BlurGrid.FastLength(axis: 2, leastWidth);
        fft = new GridFft(Height, 1, Width);
        plane = new FloatBuffer(new double[Ceiling.Divide(fft.PlaneLength, 2)]);

        float[] down = [.. Enumerable.Range(0, fft.Blocks * fft.Lanes).Select(frequency => Rough(frequency, Height))];
        float[] across = [.. Enumerable.Range(0, Width).Select(frequency => Rough(frequency, Width))];
        Roughness = new float[down.Length * Width];
        for (int line = 0; line < down.Length; line++)
        {
            for (int position = 0; position < Width; position++)
            {
                Roughness[PlaceOf(line, position)] = down[line] + across[position];
            }
        }
    }

    public int Height { get; }

    /// <summary>A multiple of the widest vector, as is the length of a spectrum.</summary>
    public int Width { get; }

    /// <summary>|∇|² at each frequency.</summary>
    public float[] Roughness { get; }

    public float[] NewPicture() => new float[Height * Width];

    public HalfSpectrum NewSpectrum() => new(new float[Roughness.Length], new float[Roughness.Length]);

    /// <summary>The place of the point so far from the origin.</summary>
    public int Wrapped(int down, int across) => (Within(down, Height) * Width) + Within(across, Width);

    /// <summary>Each frequency's place in a spectrum, and its radians for each point. Those down are never negative.</summary>
    public IEnumerable<(int At, double Down, double Across)> Frequencies() =>
        from line in Enumerable.Range(0, fft.Lines)
        from position in Enumerable.Range(0, Width)
        select (PlaceOf(line, position), Math.Tau * line / Height, Math.IEEERemainder(Math.Tau * position / Width, Math.Tau));

    public void Forward(float[] picture, HalfSpectrum spectrum)
    {
        for (int row = 0; row < Height; row++)
        {
            picture.AsSpan(row * Width, Width).CopyTo(plane.Span[fft.LineStart(row)..]);
        }

        fft.RunLeadingAxes(plane, inverse: false);
        fft.Filter(plane, plane, inputs: 1, outputs: 0, (block, values, _) => Unpack(block, values, spectrum));
    }

    public void Inverse(HalfSpectrum spectrum, float[] picture)
    {
        fft.Filter(plane, plane, inputs: 0, outputs: 1, (block, values, _) => Pack(block, spectrum, values));
        fft.RunLeadingAxes(plane, inverse: true);
        for (int row = 0; row < Height; row++)
        {
            plane.Span.Slice(fft.LineStart(row), Width).CopyTo(picture.AsSpan(row * Width));
        }
    }

    private static int Within(int offset, int length) => ((offset % length) + length) % length;

    private static float Rough(int frequency, int length) => (float)Math.Pow(2 * double.SinPi((double)frequency / length), 2);

    private int PlaceOf(int line, int position) => (((line / fft.Lanes * Width) + position) * fft.Lanes) + (line % fft.Lanes);

    [MethodImpl(Simd.Hot)]
    private void Unpack(int block, ReadOnlySpan<float> values, HalfSpectrum spectrum)
    {
        int lanes = fft.Lanes;
        int first = block * Width * lanes;
        for (int at = 0; at < Width * lanes; at += lanes)
        {
            for (int lane = 0; lane < lanes; lane += Vector128<float>.Count)
            {
                Vector128.Create(values[((2 * at) + lane)..]).CopyTo(spectrum.Real, first + at + lane);
                Vector128.Create(values[((2 * at) + lanes + lane)..]).CopyTo(spectrum.Imaginary, first + at + lane);
            }
        }
    }

    // The way back takes the imaginary parts first, and is Width times too large.
    [MethodImpl(Simd.Hot)]
    private void Pack(int block, HalfSpectrum spectrum, Span<float> values)
    {
        int lanes = fft.Lanes;
        int first = block * Width * lanes;
        float scale = 1f / Width;
        for (int at = 0; at < Width * lanes; at += lanes)
        {
            for (int lane = 0; lane < lanes; lane += Vector128<float>.Count)
            {
                (Vector128.Create(spectrum.Imaginary, first + at + lane) * scale).CopyTo(values[((2 * at) + lane)..]);
                (Vector128.Create(spectrum.Real, first + at + lane) * scale).CopyTo(values[((2 * at) + lanes + lane)..]);
            }
        }
    }
}
