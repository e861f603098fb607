using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// A step towards low tubal rank of the gradients along each axis (after Wang and others' t-CTV), or of the data. The penalty is
/// Σ log det(G·Gᴴ + ε) over the transformed slices G. Its tangent is a least-squares problem, so no SVD is needed.
/// </summary>
/// <param name="RowAxis">The axis down a frontal slice.</param>
/// <param name="ColumnAxis">The axis across it. The others make up the tube.</param>
internal sealed record TubalFill(int RowAxis, int ColumnAxis) : IFillStep
{
    // Rank is counted in tiles, which keeps the cost in proportion to the entries.
    private const int LongestSide = 96;
    private const int LongestTube = 128;

    private const int Iterations = 7;

    // A gradient that vanishes is given this share of the largest one's power.
    private const double LeastPower = 1e-4;

    public TubalBasis Basis { get; init; } = TubalBasis.Cosine;

    public bool OfGradients { get; init; } = true;

    /// <summary>ε, as a share of the mean square. Singular values below it are damped alike, and larger ones ever less.</summary>
    public double Softness { get; init; } = 0.5;

    public double[] Improve(double[] guess, GapGrid grid)
    {
        int[] order = [.. TubeAxes(grid.Rank), RowAxis, ColumnAxis];
        int[] lengths = GapGrid.Take(grid.Lengths, order);
        int[] places = IndexBox.Whole(lengths).Places(GapGrid.Take(grid.Strides, order));
        double[] improved = ImproveSlices(GapGrid.Take(guess, places), new GapGrid(lengths, GapGrid.Take(grid.IsGap, places)));

        var result = new double[guess.Length];
        GapGrid.Put(improved, places, result);
        return result;
    }

    public string Describe(string axes) =>
        TubeWords.Of(OfGradients ? "the gradients" : "the data", new TubalSetting([.. TubeAxes(axes.Length)], Basis), axes);

    private IEnumerable<int> TubeAxes(int rank) => Enumerable.Range(0, rank).Except([RowAxis, ColumnAxis]);

    // The frontal slices now lie one after another.
    private double[] ImproveSlices(double[] guess, GapGrid grid)
    {
        int[] tube = grid.Rank > 2 ? IndexBox.SidesWithin(grid.Lengths[..^2], LongestTube) : [];
        IndexBox[] boxes = IndexBox.Tiles(grid.Lengths, [.. tube, LongestSide, LongestSide]);
        double flops = 4.0 * LongestSide * grid.Count;
        using var arena = new Arena();
        var tiles = new TubalTile[boxes.Length];
        Workers.For(tiles.Length, flops, 0, (_, t) => tiles[t] = new TubalTile(boxes[t], grid.Strides, guess, Basis, arena));

        int terms = OfGradients ? grid.Rank : 1;
        var field = new double[guess.Length];
        void TakeTerm(int term, double[] x)
        {
            if (OfGradients)
            {
                AxisDifferences.Take(grid, term, x, field);
                return;
            }

            x.CopyTo(field, 0);
        }

        var powers = new double[terms];
        for (int term = 0; term < terms; term++)
        {
            TakeTerm(term, guess);
            powers[term] = Entrywise.SumOfSquares(field) / field.Length;
        }

        if (powers.Max() == 0)
        {
            return guess;
        }

        for (int term = 0; term < terms; term++)
        {
            double floor = Softness * Math.Max(powers[term], LeastPower * powers.Max());
            TakeTerm(term, guess);
            Workers.For(tiles.Length, flops, 0, (_, t) => tiles[t].AddWeights(field, floor, arena));
        }

        return GapDescent.Run(guess, grid, Iterations, (x, sum) =>
        {
            for (int term = 0; term < terms; term++)
            {
                TakeTerm(term, x);
                Workers.For(tiles.Length, flops, term, (own, t) => tiles[t].Weigh(own, field));
                AddTerm(grid, term, field, sum);
            }
        });
    }

    private void AddTerm(GapGrid grid, int term, double[] field, double[] sum)
    {
        if (OfGradients)
        {
            AxisDifferences.AddTransposed(grid, term, field, 1, sum);
            return;
        }

        Entrywise.Add(sum, field, 1);
    }
}
