namespace TensorKaczmarz.Restoration;

/// <summary>The steps that follow the first guess, in order.</summary>
internal sealed class FillRecipe
{
    // A larger array is filled block by block, which bounds the working memory. Each block sees a margin around it.
    private const int LargestBlock = 2_000_000;
    private const int Margin = 6;

    private readonly List<(IFillStep Step, StepWeights Weights)> steps = [];

    public void Add(IFillStep step, StepWeights weights) => steps.Add((step, weights));

    /// <summary>Each kind of step, with the settings that it ended on.</summary>
    public string Describe(string axes)
    {
        IEnumerable<string> kinds = steps.GroupBy(taken => taken.Step.GetType(), (_, kind) => kind.Last().Step.Describe(axes));
        return string.Join("; then ", kinds.DefaultIfEmpty(FirstGuess.Method));
    }

    /// <summary>Fills the gaps in place.</summary>
    /// <param name="values">Of unit variance. What the gaps hold is ignored.</param>
    /// <param name="grid">The gaps.</param>
    /// <param name="traits">Of each axis.</param>
    /// <param name="report">Told the share that is done.</param>
    public void Follow(double[] values, GapGrid grid, AxisTraits[] traits, Action<double> report)
    {
        FirstGuess.Fill(values, grid, traits);
        bool[] inHole = Holes.Of(grid);
        IndexBox[] blocks = IndexBox.Tiles(grid.Lengths, IndexBox.SidesWithin(grid.Lengths, LargestBlock));
        for (int b = 0; b < blocks.Length; b++)
        {
            IndexBox seen = blocks[b].Widened(Margin, grid.Lengths);
            int[] places = seen.Places(grid.Strides);
            var own = new GapGrid(seen.Sides, GapGrid.Take(grid.IsGap, places));
            if (own.GapCount == 0 || own.KnownCount == 0)
            {
                continue;
            }

            double[] guess = GapGrid.Take(values, places);
            double[] previous = guess;
            bool[] ownHoles = GapGrid.Take(inHole, places);
            for (int s = 0; s < steps.Count; s++)
            {
                double[] next = steps[s].Step.Improve(guess, own);
                steps[s].Weights.Apply(previous, guess, next, ownHoles);
                previous = guess;
                guess = next;
                report((b + ((s + 1.0) / steps.Count)) / blocks.Length);
            }

            foreach (int inner in blocks[b].Within(seen).Places(own.Strides))
            {
                values[places[inner]] = guess[inner];
            }
        }
    }
}
