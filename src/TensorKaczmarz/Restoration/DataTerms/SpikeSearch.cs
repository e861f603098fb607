using System.Numerics;
using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;
using Doubles = System.Numerics.Vector<double>;

namespace TensorKaczmarz.Restoration;

/// <summary>Finds hot pixels, dead pixels and cosmic rays in one channel: what is sharper than the blur allows.</summary>
internal sealed class SpikeSearch
{
    // A spike stands this many deviations of the noise beyond what its flank accounts for.
    private const double LeastDeviations = 6;

    // The median and the lower quartile of |2y − before − after| for white noise of deviation 1.
    private const double MedianBend = 1.652;
    private const double QuartileBend = 0.781;

    // The search goes on around what it has found so many times.
    private const int Rounds = 4;

    // A ray's faint edge stands out by this many times the spread around it. So many bright spikes together are a ray.
    private const double EdgeOverSpread = 2;
    private const int LeastInRay = 3;

    private const int SampledPoints = 1 << 13;

    private readonly FramedPlane plane;
    private readonly SpikeProbe[] probes;
    private readonly double[] limits;
    private readonly int[] steps;
    private readonly int[] ring;
    private readonly int[] surroundings;
    private readonly double[] scratch;

    /// <param name="plane">NaN stands for what is missing.</param>
    /// <param name="axes">From <see cref="SpikeLimits.AxesOf"/>; at least one.</param>
    /// <param name="limits">From <see cref="SpikeLimits"/>.</param>
    public SpikeSearch(FramedPlane plane, int[] axes, double[] limits)
    {
        this.plane = plane;
        this.limits = limits;
        probes = SpikeProbe.AllOn(plane, axes);
        steps = [.. axes.Select(axis => plane.Strides[axis])];
        ring = plane.Box(axes, reach: 1);
        surroundings = plane.Box(axes, reach: axes.Length == 3 ? 2 : 3);
        scratch = new double[surroundings.Length];
    }

    /// <summary>Replaces with NaN each spike, and what lies near enough to be spoiled too. Returns their places.</summary>
    /// <param name="leastNoise">A floor under the noise's deviation.</param>
    public (List<int> Spikes, List<int> Fringe) Remove(double leastNoise)
    {
        double noise = Math.Max(UsualNoise(), leastNoise);
        List<(int Place, double Sign)> found = [];
        for (int line = 0; line < plane.Lines && noise > 0; line++)
        {
            Cancellation.Check();
            SearchLine(line, noise, found);
        }

        List<int> spikes = [];
        List<int> fringe = [];
        HashSet<int> bright = [];
        List<(int Place, double Sign)> edges = [];
        for (int round = 0; round < Rounds; round++)
        {
            List<(int Place, double Sign)> taken = [.. Take(found, spikes), .. Take(edges, fringe)];
            bright.UnionWith(taken.Where(spike => spike.Sign > 0).Select(spike => spike.Place));
            edges = EdgesOf(taken, noise);

            // Two spikes may each have passed for the other's flank.
            found.Clear();
            foreach (int place in taken.SelectMany(spike => ring.Select(offset => spike.Place + (2 * offset))).Where(IsKnown))
            {
                Probe(place, noise, found);
            }
        }

        // A ray fades out, too faint to tell from the scene and still far above the noise.
        IEnumerable<int> rays = bright.Where(place => ring.Count(offset => bright.Contains(place + offset)) >= LeastInRay);
        Take([.. rays.Order().SelectMany(place => ring.Select(offset => (place + offset, 1.0)))], fringe);
        return (spikes, fringe);
    }

    // Blanks and lists those that are not blank yet.
    private List<(int Place, double Sign)> Take(List<(int Place, double Sign)> candidates, List<int> places)
    {
        var taken = candidates.Where(spike => IsKnown(spike.Place)).DistinctBy(spike => spike.Place).ToList();
        taken.ForEach(spike => plane.Values[spike.Place] = double.NaN);
        places.AddRange(taken.Select(spike => spike.Place));
        return taken;
    }

    private bool IsKnown(int place) => !double.IsNaN(plane.Values[place]);

    private List<(int Place, double Sign)> EdgesOf(List<(int Place, double Sign)> spikes, double noise)
    {
        var beside = spikes.SelectMany(spike => ring.Select(offset => (Place: spike.Place + offset, spike.Sign)));
        return [.. beside.Where(next => IsKnown(next.Place) && IsEdge(next.Place, next.Sign, noise))];
    }

    [MethodImpl(Simd.Inline)]
    private static double Bend(ReadOnlySpan<double> values, int place, int step) =>
        (values[place] - values[place - step]) + (values[place] - values[place + step]);

    // Flat ground, as where data is clipped or counts are rare, shows nothing of the noise.
    private double UsualNoise()
    {
        int points = plane.Lines * plane.Width;
        IEnumerable<long> sampled = Sampling.Spread(points, Math.Min(points, SampledPoints));
        IEnumerable<double> bends = sampled.Select(point => Math.Abs(Bend(plane.Values, plane.PlaceOf((int)point), steps[^1])));
        return bends.Where(bend => bend > 0).Median() / MedianBend;
    }

    [MethodImpl(Simd.Hot)]
    private void SearchLine(int line, double noise, List<(int, double)> found)
    {
        ReadOnlySpan<double> values = plane.Values;
        double least = LeastDeviations * noise;
        int end = plane.StartOf(line) + plane.Width;
        for (int start = plane.StartOf(line); start < end; start += Doubles.Count)
        {
            int stop = Math.Min(end, start + Doubles.Count);
            if (stop - start == Doubles.Count && AreAllSmooth(values, start, least))
            {
                continue;
            }

            for (int place = start; place < stop; place++)
            {
                if (!IsSmooth(values, place, least))
                {
                    Probe(place, noise, found);
                }
            }
        }
    }

    // Nearly every point is ruled out by how little it bends. NaN, as at a border, rules nothing out.
    [MethodImpl(Simd.Inline)]
    private bool IsSmooth(ReadOnlySpan<double> values, int place, double least)
    {
        bool isSmooth = true;
        foreach (int step in steps)
        {
            isSmooth &= Math.Abs(Bend(values, place, step)) <= least;
        }

        return isSmooth;
    }

    // The same, for a vector of points.
    [MethodImpl(Simd.Inline)]
    private bool AreAllSmooth(ReadOnlySpan<double> values, int start, double least)
    {
        var here = new Doubles(values[start..]);
        bool areSmooth = true;
        foreach (int step in steps)
        {
            Doubles bend = (here - new Doubles(values[(start - step)..])) + (here - new Doubles(values[(start + step)..]));
            areSmooth &= Vector.LessThanOrEqualAll(Vector.Abs(bend), new Doubles(least));
        }

        return areSmooth;
    }

    // No probe's height is more than the step to some neighbour.
    [MethodImpl(Simd.Inline)]
    private bool HasStepOver(ReadOnlySpan<double> values, int place, double least)
    {
        foreach (int offset in ring)
        {
            if (Math.Abs(values[place] - values[place + offset]) > least)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(Simd.Hot)]
    private void Probe(int place, double noise, List<(int, double)> found)
    {
        ReadOnlySpan<double> values = plane.Values;
        if (!HasStepOver(values, place, LeastDeviations * noise))
        {
            return;
        }

        for (int i = 0; i < probes.Length; i++)
        {
            SpikeProbe probe = probes[i];
            double first = values[place + probe.Inner[0]];
            double beside = double.IsNaN(first) ? MedianAround(place, out _) : first;
            double sign = values[place] > beside ? 1 : -1;
            double height = probe.Height(values, place, sign);
            if (height <= LeastDeviations * noise)
            {
                continue;
            }

            double flank = probe.Flank(values, place);
            if (StandsOut(height, flank, limits[i], noise) && StandsOut(height, flank, limits[i], NoiseAround(place)))
            {
                foreach (int offset in probe.Core)
                {
                    found.Add((place + offset, sign));
                }
            }
        }
    }

    private static bool StandsOut(double height, double flank, double limit, double noise) =>
        height > (LeastDeviations * noise) + (limit * Math.Max(flank, noise));

    private bool IsEdge(int place, double sign, double noise)
    {
        double height = sign * (plane.Values[place] - MedianAround(place, out double spread));
        return height > (LeastDeviations * noise) + (EdgeOverSpread * spread);
    }

    // Bright parts may be noisier than most. The lower quartile passes over a ray that crosses the surroundings.
    private double NoiseAround(int place)
    {
        ReadOnlySpan<double> bends = SortedAround(place, at => Math.Abs(Bend(plane.Values, at, steps[^1])));
        return bends.IsEmpty ? 0 : bends[bends.Length / 4] / QuartileBend;
    }

    // The spread is that between the quartiles.
    private double MedianAround(int place, out double spread)
    {
        ReadOnlySpan<double> sorted = SortedAround(place, at => plane.Values[at]);
        spread = sorted[sorted.Length * 3 / 4] - sorted[sorted.Length / 4];
        return sorted[sorted.Length / 2];
    }

    private Span<double> SortedAround(int place, Func<int, double> measure)
    {
        int count = 0;
        foreach (int offset in surroundings)
        {
            scratch[count] = measure(place + offset);
            count += double.IsNaN(scratch[count]) ? 0 : 1;
        }

        Span<double> known = scratch.AsSpan(0, count);
        known.Sort();
        return known;
    }
}
