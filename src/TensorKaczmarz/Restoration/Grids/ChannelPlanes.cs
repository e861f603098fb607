using System.Collections;
using System.Runtime.CompilerServices;
using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// The channels of an image or a volume in single precision, each centred and scaled on its own, with its gaps bridged.
/// Whatever is worked out from these planes does not depend on the data's units.
/// </summary>
internal sealed class ChannelPlanes
{
    /// <summary>What is smaller than this in a plane is the round-off of single precision.</summary>
    public const double Resolution = 1e-6;

    // The centre and the scale are two numbers, which this many points settle.
    private const int SampledPoints = 1 << 12;

    // A value so many scales out, such as a code for missing data, would drown its neighbours in round-off. It is a gap too.
    private const double Wildest = 1e6;

    private readonly GridView view;
    private readonly BitArray?[] gaps;
    private readonly bool[][] gappyLines;
    private readonly long[] gapCounts;

    public ChannelPlanes(GridView view)
    {
        this.view = view;
        IReadOnlyList<int> lengths = view.Shape.Lengths;
        Grid = new PlaneGrid(lengths.Count > 2 ? lengths[2] : 1, lengths[0], lengths[1]);
        Centres = new double[Channels];
        Scales = new double[Channels];
        Planes = new float[Channels][];
        gaps = new BitArray?[Channels];
        gappyLines = [.. Enumerable.Range(0, Channels).Select(_ => new bool[Grid.Lines])];
        gapCounts = new long[Channels];
        Workers.For(Channels, 20.0 * view.Shape.Size, this, static (planes, channel) => planes.Load(channel));
    }

    public PlaneGrid Grid { get; }

    public int Channels => view.Shape.Channels;

    /// <summary>value = centre + scale·plane</summary>
    public double[] Centres { get; }

    /// <summary>Zero for a channel that is constant, or has no values.</summary>
    public double[] Scales { get; }

    public float[][] Planes { get; }

    public long GapCount => gapCounts.Sum();

    public bool HasGaps(int channel) => gaps[channel] is not null;

    public bool IsGap(int channel, int at) => gaps[channel]?[at] ?? false;

    /// <summary>Whether the line that a place is on has a gap in a channel.</summary>
    public bool HasGapsOnLine(int channel, int at) => gaps[channel] is not null && gappyLines[channel][at / Grid.Stride];

    /// <summary>A deviation for every channel, from those that were found in some of the planes.</summary>
    public double[] LevelsInDataUnits(int[] channels, double[] deviations)
    {
        var levels = new double[Channels];
        for (int i = 0; i < channels.Length; i++)
        {
            levels[channels[i]] = deviations[i] > Resolution ? deviations[i] * Scales[channels[i]] : 0;
        }

        return levels;
    }

    /// <summary>Fetches a line from the caller's values again, as it was loaded, but with NaN in its gaps.</summary>
    [MethodImpl(Simd.Hot)]
    public void ReadLine(int channel, int line, Span<double> values)
    {
        view.Array.Samples.Read(StartOf(channel, line), view.Strides[1], values);
        double centre = Centres[channel];
        double scale = Scales[channel] == 0 ? 1 : Scales[channel];
        foreach (ref double value in values)
        {
            value = (value - centre) / scale;
            value = Math.Abs(value) <= Wildest ? value : double.NaN;
        }
    }

    /// <summary>Overwrites a line of the caller's values, but for its gaps.</summary>
    [MethodImpl(Simd.Hot)]
    public void WriteLine(int channel, int line, Span<double> values)
    {
        Samples samples = view.Array.Samples;
        int start = StartOf(channel, line);
        int step = view.Strides[1];
        double centre = Centres[channel];
        double scale = Scales[channel];
        BitArray? mask = gaps[channel];
        for (int x = 0; x < values.Length; x++)
        {
            bool isGap = mask is not null && mask[(line * Grid.Stride) + x];
            values[x] = isGap ? samples[start + (x * step)] : centre + (scale * values[x]);
        }

        samples.Write(start, step, values);
    }

    private int StartOf(int channel, int line)
    {
        (int z, int y) = Math.DivRem(line, Grid.Height);
        int slice = Grid.Depth > 1 ? z * view.Strides[2] : 0;
        return view.Start + (channel * view.ChannelStride) + slice + (y * view.Strides[0]);
    }

    [MethodImpl(Simd.Hot)]
    private void Load(int channel)
    {
        MeasureScale(channel, step: (int)(Grid.Points / SampledPoints) | 1);
        if (Scales[channel] == 0)
        {
            // The sample may have missed all that varies.
            MeasureScale(channel, step: 1);
        }

        float[] plane = Grid.NewPlane();
        var values = new double[Grid.Width];
        for (int line = 0; line < Grid.Lines; line++)
        {
            Cancellation.Check();
            ReadLine(channel, line, values);
            int start = line * Grid.Stride;
            for (int x = 0; x < values.Length; x++)
            {
                if (double.IsNaN(values[x]))
                {
                    gaps[channel] ??= new BitArray(plane.Length);
                    gaps[channel]![start + x] = true;
                    gappyLines[channel][line] = true;
                    gapCounts[channel]++;
                }
                else
                {
                    plane[start + x] = (float)values[x];
                }
            }
        }

        Planes[channel] = plane;
        if (gaps[channel] is { } mask)
        {
            PlaneGaps.Fill(Grid, plane, mask);
        }
    }

    private void MeasureScale(int channel, int step)
    {
        List<double> values = [];
        for (long point = 0; point < Grid.Points; point += step)
        {
            (long line, long x) = Math.DivRem(point, Grid.Width);
            double value = view.Array.Samples[StartOf(channel, (int)line) + ((int)x * view.Strides[1])];
            if (double.IsFinite(value) && (step > 1 || values.Count == 0 || value != values[^1]))
            {
                values.Add(value);
            }
        }

        double centre = values.Median();
        Centres[channel] = centre;
        Scales[channel] = values.Select(value => Math.Abs(value - centre)).Where(distance => distance > 0).Median();
    }
}
