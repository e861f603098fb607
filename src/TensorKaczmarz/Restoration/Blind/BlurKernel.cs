namespace TensorKaczmarz.Restoration;

/// <summary>A flat PSF while it is being estimated: weights that sum to 1, within so many points of the origin.</summary>
internal sealed class BlurKernel
{
    private BlurKernel(int reachDown, int reachAcross, double[] weights)
    {
        double sum = weights.Sum();
        ReachDown = reachDown;
        ReachAcross = reachAcross;
        Weights = Array.ConvertAll(weights, weight => weight / sum);
    }

    /// <summary>No blur.</summary>
    public static BlurKernel Point { get; } = new(0, 0, [1]);

    /// <summary>What a lens and a sensor leave in a photo that counts as sharp.</summary>
    public static BlurKernel Soft { get; } = Create(1, 1, (y, x) => Math.Pow(0.2, Math.Abs(y) + Math.Abs(x)));

    public int ReachDown { get; }

    public int ReachAcross { get; }

    public int Reach => Math.Max(ReachDown, ReachAcross);

    public int Height => (2 * ReachDown) + 1;

    public int Width => (2 * ReachAcross) + 1;

    /// <summary>Row by row.</summary>
    public double[] Weights { get; }

    /// <summary>The mean weight, where each counts by its own size.</summary>
    public double TypicalWeight => Weights.Sum(weight => weight * weight);

    /// <summary>The root-mean-square distance from the centre of mass, along the direction in which that is greatest.</summary>
    public double Spread
    {
        get
        {
            (double down, double across) = Centre;
            double tall = Mean((y, _) => (y - down) * (y - down));
            double wide = Mean((_, x) => (x - across) * (x - across));
            double slant = Mean((y, x) => (y - down) * (x - across));
            return Math.Sqrt(((tall + wide) / 2) + double.Hypot((tall - wide) / 2, slant));
        }
    }

    private (double Down, double Across) Centre => (Mean((y, _) => y), Mean((_, x) => x));

    private double this[int down, int across] =>
        Math.Abs(down) <= ReachDown && Math.Abs(across) <= ReachAcross
            ? Weights[((down + ReachDown) * Width) + across + ReachAcross]
            : 0;

    /// <summary>How far a weight lies from the origin.</summary>
    public (int Down, int Across) OffsetOf(int at) => ((at / Width) - ReachDown, (at % Width) - ReachAcross);

    /// <summary>∇ᵀ∇k at one weight.</summary>
    public double Bend(int at)
    {
        (int y, int x) = OffsetOf(at);
        return (4 * this[y, x]) - this[y - 1, x] - this[y + 1, x] - this[y, x - 1] - this[y, x + 1];
    }

    /// <summary>Other weights in the same frame. If all are zero, these are kept.</summary>
    public BlurKernel With(double[] weights) => weights.Sum() > 0 ? new BlurKernel(ReachDown, ReachAcross, weights) : this;

    /// <summary>The same blur on a picture that is so many times larger.</summary>
    public BlurKernel Enlarged(double factor)
    {
        int ReachFor(int reach) => (int)((reach + 1) * factor);
        return Create(ReachFor(ReachDown), ReachFor(ReachAcross), (y, x) => Between(y / factor, x / factor));
    }

    /// <summary>With its centre of mass nearest the origin, in a frame that leaves so much room round all its weight.</summary>
    public BlurKernel Framed(int room, int mostReach)
    {
        int down = (int)Math.Round(Centre.Down);
        int across = (int)Math.Round(Centre.Across);
        (int Down, int Across)[] used = [.. Enumerable.Range(0, Weights.Length).Where(at => Weights[at] > 0).Select(OffsetOf)];
        int reachDown = Math.Min(mostReach, room + used.Max(point => Math.Abs(point.Down - down)));
        int reachAcross = Math.Min(mostReach, room + used.Max(point => Math.Abs(point.Across - across)));
        return Create(reachDown, reachAcross, (y, x) => this[y + down, x + across]);
    }

    /// <summary>Without the weights below a share of the typical one, and then without the islands that hold little.</summary>
    public BlurKernel Pruned(double leastOverTypical, double leastIsland)
    {
        double least = leastOverTypical * TypicalWeight;
        double[] left = Array.ConvertAll(Weights, weight => weight > least ? weight : 0);
        var kept = new double[left.Length];
        for (int at = 0; at < left.Length; at++)
        {
            List<int> island = TakeIsland(left, at);
            if (island.Count > 0 && island.Sum(point => Weights[point]) >= leastIsland)
            {
                island.ForEach(point => kept[point] = Weights[point]);
            }
        }

        return With(kept);
    }

    /// <summary>Its transfer function on a grid.</summary>
    /// <param name="fourier">The grid.</param>
    /// <param name="scratch">A picture, which is overwritten.</param>
    /// <param name="transfer">Takes the result.</param>
    public void Transform(PlaneFourier fourier, float[] scratch, HalfSpectrum transfer)
    {
        Array.Clear(scratch);
        for (int at = 0; at < Weights.Length; at++)
        {
            (int down, int across) = OffsetOf(at);
            scratch[fourier.Wrapped(down, across)] += (float)Weights[at];
        }

        fourier.Forward(scratch, transfer);
    }

    private static BlurKernel Create(int reachDown, int reachAcross, Func<int, int, double> weight)
    {
        int width = (2 * reachAcross) + 1;
        IEnumerable<int> places = Enumerable.Range(0, ((2 * reachDown) + 1) * width);
        double[] weights = [.. places.Select(at => weight((at / width) - reachDown, (at % width) - reachAcross))];
        return weights.Sum() > 0 ? new BlurKernel(reachDown, reachAcross, weights) : Point;
    }

    private double Mean(Func<int, int, double> value) =>
        Enumerable.Range(0, Weights.Length).Sum(at => Weights[at] * value(OffsetOf(at).Down, OffsetOf(at).Across));

    private double Between(double down, double across)
    {
        int top = (int)Math.Floor(down);
        int left = (int)Math.Floor(across);
        double upper = double.Lerp(this[top, left], this[top, left + 1], across - left);
        double lower = double.Lerp(this[top + 1, left], this[top + 1, left + 1], across - left);
        return double.Lerp(upper, lower, down - top);
    }

    // The weights that touch this one, or touch those that do. They are cleared.
    private List<int> TakeIsland(double[] left, int start)
    {
        List<int> island = left[start] > 0 ? [start] : [];
        left[start] = 0;
        for (int next = 0; next < island.Count; next++)
        {
            (int row, int column) = Math.DivRem(island[next], Width);
            for (int y = Math.Max(0, row - 1); y <= Math.Min(Height - 1, row + 1); y++)
            {
                for (int x = Math.Max(0, column - 1); x <= Math.Min(Width - 1, column + 1); x++)
                {
                    if (left[(y * Width) + x] > 0)
                    {
                        left[(y * Width) + x] = 0;
                        island.Add((y * Width) + x);
                    }
                }
            }
        }

        return island;
    }
}
