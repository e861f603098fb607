using System.Runtime.CompilerServices;
using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>The caller's values, line by line, on the three axes of a <see cref="Blur"/>.</summary>
internal sealed class DataLines(GridView view)
{
    private readonly Samples samples = view.Array.Samples;
    private readonly int[] strides = Blur.Arrange(view.Shape.Lengths, view.Strides);

    /// <summary>The layers, the rows and the width.</summary>
    public int[] Size { get; } = Blur.Arrange(view.Shape.Lengths, view.Shape.Lengths);

    public int Count => Size[0] * Size[1];

    public int Width => Size[2];

    public int Points => view.Shape.Points;

    public int Channels => view.Shape.Channels;

    public double this[int point, int channel]
    {
        get => samples[PlaceOf(channel, point / Width, point % Width)];
        set => samples[PlaceOf(channel, point / Width, point % Width)] = value;
    }

    public void Read(int channel, int line, int left, Span<double> target) =>
        samples.Read(PlaceOf(channel, line, left), strides[2], target);

    public void Write(int channel, int line, ReadOnlySpan<double> source) =>
        samples.Write(PlaceOf(channel, line, 0), strides[2], source);

    [MethodImpl(Simd.Hot)]
    public (double Least, double Most) Extremes(int channel)
    {
        using Arena arena = Arena.Borrow();
        Span<double> values = arena.Take(Width);
        double least = double.PositiveInfinity;
        double most = double.NegativeInfinity;
        for (int line = 0; line < Count; line++)
        {
            Read(channel, line, 0, values);
            for (int i = 0; i < values.Length; i++)
            {
                least = double.MinNative(least, values[i]);
                most = double.MaxNative(most, values[i]);
            }
        }

        return (least, most);
    }

    private int PlaceOf(int channel, int line, int left)
    {
        (int layer, int row) = Math.DivRem(line, Size[1]);
        return view.Start + (channel * view.ChannelStride) + (layer * strides[0]) + (row * strides[1]) + (left * strides[2]);
    }
}
