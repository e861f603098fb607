using System.Runtime.CompilerServices;
using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Finds the values that cannot be taken as they are, for one blur. It is safe to share between threads.</summary>
internal sealed class FlawFinder(Blur blur)
{
    private readonly int[] spreadAxes = SpikeLimits.AxesOf(blur);
    private readonly LampGlare lamps = new(blur);
    private readonly Once<double[]> spikeLimits = new(() => SpikeLimits.For(blur));

    /// <summary>The flaws, and whether no other value is negative. The data is not changed.</summary>
    /// <param name="view">The data.</param>
    /// <param name="mask">Not zero at the bad values.</param>
    /// <param name="plain">Whether to look for neither outliers nor clipping.</param>
    public (FlawMap Flaws, bool IsNonNegative) Find(GridView view, GridView? mask, bool plain)
    {
        var data = new DataLines(view);
        var flaws = new FlawMap(data);
        bool isNonNegative = !plain;
        using var arena = new Arena();
        var plane = new FramedPlane(data.Size, arena);
        SpikeSearch? search = plain || spreadAxes is [] ? null : new SpikeSearch(plane, spreadAxes, spikeLimits.Value);
        for (int channel = 0; channel < data.Channels; channel++)
        {
            List<int> missing = Load(plane, data, mask is null ? null : new DataLines(mask), channel);
            (List<int> spikes, List<int> fringe) = search?.Remove(view.Array.NoiseFloor) ?? ([], []);
            if (!plain)
            {
                var levels = ClipLevels.Of(plane, view.Array);
                bool IsLamp(int place) => ReturnToLamp(plane, place, data[plane.PointOf(place), channel], levels);
                spikes.RemoveAll(IsLamp);
                fringe.RemoveAll(IsLamp);
                isNonNegative &= levels.Least >= 0;
                AddLimits(flaws, plane, channel, levels);
            }

            void AddHole(int place, FlawKind kind)
            {
                int point = plane.PointOf(place);
                double original = data[point, channel];
                double guess = plane.Values[place];

                // A channel without any value gives nothing to fill in from, so it comes back as it was.
                bool isGap = !double.IsFinite(original) || double.IsNaN(guess);
                flaws.Add(new Flaw(point, channel, isGap ? FlawKind.Gap : kind, original, double.IsNaN(guess) ? 0 : guess));
            }

            HoleGuess.Fill(plane, [.. missing, .. spikes, .. fringe]);
            missing.ForEach(place => AddHole(place, FlawKind.Masked));
            spikes.ForEach(place => AddHole(place, FlawKind.Outlier));
            fringe.ForEach(place => AddHole(place, FlawKind.Fringe));
        }

        return (flaws, isNonNegative);
    }

    // Returns the places of what is missing or masked, which become NaN.
    private static List<int> Load(FramedPlane plane, DataLines data, DataLines? mask, int channel)
    {
        Workers.For(data.Count, data.Points, channel, (channel, line) => data.Read(channel, line, 0, plane.Line(line)));
        return Blank(plane, mask, channel);
    }

    [MethodImpl(Simd.Hot)]
    private static List<int> Blank(FramedPlane plane, DataLines? mask, int channel)
    {
        List<int> holes = [];
        var marks = new double[plane.Width];
        for (int line = 0; line < plane.Lines; line++)
        {
            Cancellation.Check();
            Span<double> values = plane.Line(line);
            mask?.Read(channel, line, 0, marks);
            for (int i = 0; i < values.Length; i++)
            {
                if (marks[i] != 0 || !double.IsFinite(values[i]))
                {
                    values[i] = double.NaN;
                    holes.Add(plane.StartOf(line) + i);
                }
            }
        }

        return holes;
    }

    // Clipping sharpens the corners of a lamp into what looks like spikes. Those that touch the rest of it are put back.
    private static bool ReturnToLamp(FramedPlane plane, int place, double value, ClipLevels levels)
    {
        bool IsClipped(int at) => plane.Values[at] >= levels.Upper;
        bool isLamp = value >= levels.Upper && plane.Steps.Any(step => IsClipped(place - step) || IsClipped(place + step));
        plane.Values[place] = isLamp ? value : double.NaN;
        return isLamp;
    }

    [MethodImpl(Simd.Hot)]
    private void AddLimits(FlawMap flaws, FramedPlane plane, int channel, ClipLevels levels)
    {
        bool[] glare = lamps.Find(plane, levels);
        for (int line = 0; line < plane.Lines && levels.ClipsAny; line++)
        {
            ReadOnlySpan<double> values = plane.Line(line);
            for (int i = 0; i < values.Length; i++)
            {
                int point = (line * plane.Width) + i;
                FlawKind? kind = values[i] switch
                {
                    double value when value >= levels.Upper => FlawKind.AtLeast,
                    double value when value <= levels.Lower => FlawKind.AtMost,
                    not double.NaN when glare is not [] && glare[point] => FlawKind.Glare,
                    _ => null,
                };
                if (kind is not null)
                {
                    flaws.Add(new Flaw(point, channel, kind.Value, values[i], values[i]));
                }
            }
        }
    }
}
