using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Known entries that are hidden like gaps, to judge guesses by.</summary>
internal sealed class HeldBackEntries
{
    // Fewer entries of one kind are too few to weigh a step by.
    private const int FewestOfKind = 30;

    // A step may be taken further than it goes, as in over-relaxation.
    private const double LongestStep = 2;
    private const double MostMomentum = 0.8;
    private const int Rounds = 20;

    private readonly int[][] kinds;

    /// <param name="values">The array.</param>
    /// <param name="grid">Its own gaps.</param>
    /// <param name="places">The known entries to hide.</param>
    public HeldBackEntries(double[] values, GapGrid grid, int[] places)
    {
        Places = places;
        Truth = GapGrid.Take(values, places);
        Grid = grid.Hiding(places);
        InHole = Holes.Of(Grid);

        int[] all = [.. Enumerable.Range(0, places.Length)];
        int[] scattered = [.. all.Where(i => !InHole[places[i]])];
        int[] inHoles = [.. all.Where(i => InHole[places[i]])];
        kinds = Math.Min(scattered.Length, inHoles.Length) < FewestOfKind ? [all] : [scattered, inHoles];
    }

    public int[] Places { get; }

    public double[] Truth { get; }

    /// <summary>The gaps, with the hidden entries among them.</summary>
    public GapGrid Grid { get; }

    public bool[] InHole { get; }

    /// <summary>The logarithm of the mean squared error. Each kind of gap counts by its number, not by its error.</summary>
    public double Loss(double[] guess)
    {
        double LossOf(int[] kind) => Math.Log(SquaredError(guess, kind) + double.Epsilon);
        return kinds.Sum(kind => kind.Length * LossOf(kind)) / Places.Length;
    }

    /// <summary>The mean squared error of the kind of gap that is filled best.</summary>
    public double LeastSquaredError(double[] guess) => kinds.Min(kind => SquaredError(guess, kind));

    /// <summary>How far to go from the current guess towards the next, by least squares.</summary>
    public StepWeights Weigh(double[] previous, double[] current, double[] next) =>
        new(Weigh(previous, current, next, kinds[0]), Weigh(previous, current, next, kinds[^1]));

    private double SquaredError(double[] guess, int[] kind) => kind.Average(i => Math.Pow(guess[Places[i]] - Truth[i], 2));

    private StepShare Weigh(double[] previous, double[] current, double[] next, int[] kind)
    {
        double[] miss = [.. kind.Select(i => Truth[i] - current[Places[i]])];
        double[] step = [.. kind.Select(i => next[Places[i]] - current[Places[i]])];
        double[] last = [.. kind.Select(i => current[Places[i]] - previous[Places[i]])];
        double Best(double[] along, double[] other, double otherShare, double most)
        {
            double agreement = Entrywise.Dot(along, miss) - (otherShare * Entrywise.Dot(along, other));
            double length = Entrywise.SumOfSquares(along);
            return length > 0 ? Math.Clamp(agreement / length, 0, most) : 0;
        }

        // Each share in turn, within its bounds.
        StepShare share = default;
        for (int round = 0; round < Rounds; round++)
        {
            share = share with { Step = Best(step, last, share.Momentum, LongestStep) };
            share = share with { Momentum = Best(last, step, share.Step, MostMomentum) };
        }

        return share;
    }
}
