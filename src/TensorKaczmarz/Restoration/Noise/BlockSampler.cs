using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;
using Floats = System.Numerics.Vector<float>;

namespace TensorKaczmarz.Restoration;

/// <summary>Cuts blocks from all over the data, and takes the spectra of some mixtures of their channels.</summary>
internal sealed unsafe class BlockSampler
{
    private const int MostBlocks = 8000;

    // Blocks overlap by half, but a small picture needs every one that it has.
    private const int FewBlocks = 1000;

    // So many equal values in a square are no chance.
    private const int FlatSide = 4;

    private readonly ChannelPlanes data;
    private readonly int[] channels;
    private readonly int side;
    private readonly int height;
    private readonly int width;
    private readonly float[] rowCosines;
    private readonly float[] columnCosines;

    // For each coefficient, the band and the half that it counts toward, and by how much.
    private readonly (int Slot, float Weight)[] slots;
    private readonly (int At, double Known)[] places;

    /// <param name="data">The planes.</param>
    /// <param name="channels">Those that are measured.</param>
    /// <param name="side">Of a block: 8 or 16. It shrinks to fit a small picture.</param>
    /// <param name="leastKnown">The share of a block's values that must not be gaps.</param>
    public BlockSampler(ChannelPlanes data, int[] channels, int side, double leastKnown)
    {
        this.data = data;
        this.channels = channels;
        this.side = side;
        height = Math.Min(side, data.Grid.Height);
        width = Math.Min(side, data.Grid.Width);
        rowCosines = Table((u, y) => u < height && y < height ? Cosines.At(u, y, height) : 0);
        columnCosines = Table((x, v) => v < width && x < width ? Cosines.At(v, x, width) : 0);
        slots = Slots();

        float[][] masks = [.. channels.Select(MaskValues)];
        IEnumerable<(int At, double Known)> candidates = Candidates().Select(at => (at, KnownShare(at)));
        places = [.. candidates.Where(place => place.Known >= leastKnown && !IsMasked(place.At, masks))];
    }

    /// <summary>How many of the blocks cover a point.</summary>
    public double Overlap { get; private set; }

    /// <param name="mixtures">Each has a weight for each of the channels.</param>
    public BlockPowers[] Sample(double[][] mixtures)
    {
        var blocks = new BlockPowers[places.Length];
        double steps = 10.0 * places.Length * mixtures.Length * side * side * side;
        Workers.For(places.Length, steps, blocks, (blocks, i) => blocks[i] = Measure(places[i].At, places[i].Known, mixtures));
        return blocks;
    }

    /// <summary>Fills a square of the block's side with a mixture of the channels.</summary>
    [MethodImpl(Simd.Hot)]
    public void Mix(int at, double[] mixture, Span<float> values)
    {
        values.Clear();
        for (int i = 0; i < channels.Length; i++)
        {
            if (mixture[i] != 0)
            {
                Add(at, channels[i], (float)mixture[i], values);
            }
        }
    }

    // Only differences count, and they are more exact without the offset. A gap adds nothing, which keeps white noise white.
    [MethodImpl(Simd.Hot)]
    private void Add(int at, int channel, float weight, Span<float> values)
    {
        float[] plane = data.Planes[channel];
        float offset = data.HasGaps(channel) ? MeanOf(at, channel) : plane[at];
        for (int y = 0; y < height; y++)
        {
            int start = at + (y * data.Grid.Stride);
            ReadOnlySpan<float> source = plane.AsSpan(start, width);
            Span<float> target = values.Slice(y * side, source.Length);
            bool hasGaps = data.HasGapsOnLine(channel, start);
            int x = 0;
            for (; !hasGaps && x <= source.Length - Floats.Count; x += Floats.Count)
            {
                Floats added = weight * (new Floats(source[x..]) - new Floats(offset));
                (new Floats(target[x..]) + added).CopyTo(target[x..]);
            }

            for (; x < source.Length; x++)
            {
                if (!hasGaps || !data.IsGap(channel, start + x))
                {
                    target[x] += weight * (source[x] - offset);
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private float MeanOf(int at, int channel)
    {
        float[] plane = data.Planes[channel];
        float sum = 0;
        for (int y = 0; y < height; y++)
        {
            // A sum for each row lets the rows overlap in the processor.
            float row = 0;
            foreach (float value in plane.AsSpan(at + (y * data.Grid.Stride), width))
            {
                row += value - plane[at];
            }

            sum += row;
        }

        return plane[at] + (sum / (height * width));
    }

    private float[] Table(Func<int, int, double> entry) =>
        [.. Enumerable.Range(0, side * side).Select(i => (float)entry(i / side, i % side))];

    private (int, float)[] Slots()
    {
        int SlotOf(int u, int v)
        {
            if (u >= height || v >= width || u + v == 0)
            {
                return -1;
            }

            double down = (double)u / height;
            double along = (double)v / width;
            Band band = Math.Max(down, along) switch
            {
                >= 0.5 => Math.Min(down, along) >= 0.5 ? Band.Corner : Band.Sides,
                >= 0.25 => Band.SecondOctave,
                >= 0.125 => Band.ThirdOctave,
                _ => Band.FourthOctave,
            };
            return (2 * (int)band) + ((u + v) % 2);
        }

        int[] all = [.. Enumerable.Range(0, side * side).Select(i => SlotOf(i / side, i % side))];

        // In a tiny block one half of a band may be empty, and the other then stands for both.
        float Weight(int slot) => (all.Contains(slot ^ 1) ? 1f : 2f) / all.Count(other => other == slot);

        return [.. all.Select(slot => slot < 0 ? (0, 0f) : (slot, Weight(slot)))];
    }

    private IEnumerable<int> Candidates()
    {
        PlaneGrid grid = data.Grid;
        int step = Math.Clamp((int)Math.Sqrt((double)grid.Points / FewBlocks), 1, side / 2);
        int rows = ((grid.Height - height) / step) + 1;
        int columns = ((grid.Width - width) / step) + 1;
        long all = (long)grid.Depth * rows * columns;
        int count = (int)Math.Min(all, MostBlocks);
        Overlap = Math.Max(1, (double)count * height * width / grid.Points);
        return Sampling
            .Spread(all, count)
            .Select(i => grid.At((int)(i / columns / rows), (int)(i / columns % rows) * step, (int)(i % columns) * step));
    }

    [MethodImpl(Simd.Hot)]
    private double KnownShare(int at)
    {
        int gaps = 0;
        foreach (int channel in channels)
        {
            for (int start = at; start < at + (height * data.Grid.Stride); start += data.Grid.Stride)
            {
                int checkedWidth = data.HasGapsOnLine(channel, start) ? width : 0;
                for (int x = 0; x < checkedWidth; x++)
                {
                    gaps += data.IsGap(channel, start + x) ? 1 : 0;
                }
            }
        }

        return 1 - ((double)gaps / (height * width * channels.Length));
    }

    // Saturation and masks leave flat areas at a channel's extremes or at zero. Any other flat area shows that there is no noise.
    private float[] MaskValues(int channel)
    {
        (float least, float most) = data.Grid.Extremes(data.Planes[channel]);
        return [least, most, (float)(-data.Centres[channel] / data.Scales[channel])];
    }

    [MethodImpl(Simd.Hot)]
    private bool IsMasked(int at, float[][] masks)
    {
        for (int i = 0; i < channels.Length; i++)
        {
            float[] plane = data.Planes[channels[i]];
            for (int y = 0; y + FlatSide <= height; y += FlatSide / 2)
            {
                for (int x = 0; x + FlatSide <= width; x += FlatSide / 2)
                {
                    int corner = at + (y * data.Grid.Stride) + x;
                    if (masks[i].AsSpan().Contains(plane[corner]) && IsFlat(plane, corner))
                    {
                        return true;
                    }
                }
            }
        }

        return false;
    }

    private bool IsFlat(float[] plane, int corner)
    {
        for (int y = 0; y < FlatSide; y++)
        {
            if (plane.AsSpan(corner + (y * data.Grid.Stride), FlatSide).ContainsAnyExcept(plane[corner]))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(Simd.Hot)]
    private BlockPowers Measure(int at, double known, double[][] mixtures)
    {
        var block = new BlockPowers(at, Brightness(at), mixtures.Length);
        float* scratch = stackalloc float[2 * side * side];
        var values = new SmallFloatMatrix(scratch, side, side);
        var halfway = new SmallFloatMatrix(scratch + (side * side), side, side);
        fixed (float* down = rowCosines, along = columnCosines)
        {
            for (int component = 0; component < mixtures.Length; component++)
            {
                Mix(at, mixtures[component], new Span<float>(scratch, side * side));
                if (component == 0)
                {
                    block.Kurtosis = Kurtosis(values);
                }

                halfway.SetProduct(new SmallFloatMatrix(down, side, side), values);
                values.SetProduct(halfway, new SmallFloatMatrix(along, side, side));
                Span<float> powers = block.PowersOf(component);
                float perKnown = (float)(1 / known);
                for (int i = 0; i < slots.Length; i++)
                {
                    powers[slots[i].Slot] += slots[i].Weight * perKnown * scratch[i] * scratch[i];
                }
            }
        }

        return block;
    }

    [MethodImpl(Simd.Hot)]
    private double Kurtosis(in SmallFloatMatrix values)
    {
        double mean = 0;
        for (int i = 0; i < side * side; i++)
        {
            mean += values.Start[i];
        }

        mean /= height * width;
        double squares = 0;
        double fourths = 0;
        for (int y = 0; y < height; y++)
        {
            for (int x = 0; x < width; x++)
            {
                double square = (values[y][x] - mean) * (values[y][x] - mean);
                squares += square;
                fourths += square * square;
            }
        }

        return squares > 0 ? height * width * fourths / (squares * squares) : 0;
    }

    [MethodImpl(Simd.Hot)]
    private double Brightness(int at)
    {
        double brightness = 0;
        for (int channel = 0; channel < data.Channels; channel++)
        {
            brightness += (data.Centres[channel] + (data.Scales[channel] * MeanOf(at, channel))) / data.Channels;
        }

        return brightness;
    }
}
