using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Fits an autoregression to stretches with gaps by Celeux and Diebolt's stochastic EM: draw the gaps from the model, and fit
/// the model to the completed rows. Their covariances are positive definite, as those of pairs of known cells are not, and the
/// draws keep the variance that filling by the mean would lose.
/// </summary>
internal sealed class ImputationChain
{
    public const int MostReach = 256;

    // The band of the precision spans at most so many cells, and the reach at most a quarter of a stretch.
    private const int MostBandCells = 4096;
    private const int RowsPerReach = 4;

    // The multiplications that one pass may spend on factoring: in all, or for each row if that is more.
    private const double MostWork = 1.5e9;
    private const double MostWorkPerRow = 1e5;

    // A short table is completed several times over, so that the draws' own noise averages out.
    private const int FewestDrawnRows = 1024;
    private const int MostCopies = 16;

    private readonly Excerpt[] known;
    private readonly int copies;
    private readonly double knownRows;
    private readonly int reach;
    private int draws;

    /// <param name="known">NaN marks a gap.</param>
    /// <param name="guesses">The same stretches with something in their gaps.</param>
    public ImputationChain(Excerpt[] known, Excerpt[] guesses)
    {
        this.known = known;
        int rows = known.Sum(stretch => stretch.Rows);
        int channels = known[0].Channels;
        int[][] cells = [.. known.Select(GapSystem.CellsOf)];
        knownRows = rows - (cells.Sum(gaps => (double)gaps.Length) / channels);
        copies = Math.Clamp(FewestDrawnRows / rows, 1, MostCopies);
        Completed = guesses;

        int typicalRows = (int)(known.Sum(stretch => (double)stretch.Rows * stretch.Rows) / rows);
        double mostWork = Math.Max(MostWork, MostWorkPerRow * rows) / copies;
        reach = Math.Clamp(Math.Min(MostBandCells / channels, typicalRows / RowsPerReach), 1, MostReach);
        while (reach > 2 && cells.Sum(gaps => GapSystem.Work(gaps, channels, reach)) > mostWork)
        {
            reach = reach * 3 / 4;
        }
    }

    /// <summary>The latest draws, of each stretch in turn and perhaps several times over.</summary>
    public Excerpt[] Completed { get; private set; }

    /// <summary>The terms that the latest draws call for.</summary>
    public LagTerm[] ChooseTerms(int mostReach = MostReach) =>
        TermSelection.Choose(Completed, Math.Min(reach, mostReach), knownRows);

    /// <summary>Adds the latest draws to some moments, and returns those.</summary>
    public TermMoments AddTo(TermMoments moments)
    {
        Array.ForEach(Completed, moments.Add);
        return moments;
    }

    /// <summary>Draws the gaps afresh, and returns the stretches with their conditional means.</summary>
    public Excerpt[] Redraw(Autoregression model)
    {
        var means = new Excerpt[known.Length];
        var drawn = new Excerpt[known.Length * copies];
        int firstSeed = draws;
        Workers.For(known.Length, MostWork, model, (shared, at) =>
        {
            using Arena arena = Arena.Borrow();
            var system = new GapSystem(shared, known[at], double.PositiveInfinity, arena);
            var random = new Random(firstSeed + at);
            means[at] = system.Mean();
            for (int copy = 0; copy < copies; copy++)
            {
                drawn[(copy * known.Length) + at] = system.Draw(random);
            }
        });

        draws += known.Length;
        Completed = drawn;
        return means;
    }
}
