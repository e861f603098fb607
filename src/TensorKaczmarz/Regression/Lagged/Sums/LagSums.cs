using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>
/// G = Σ u·uᵀ, Σ u·yᵀ and Σ y² over examples with a window u and targets y. Moving one row down and across G only swaps
/// the last window of each run of examples for the one before its first. So G's first columns and those edges give all of it.
/// </summary>
internal sealed class LagSums(LagShape shape)
{
    public LagShape Shape => shape;

    public long Examples { get; set; }

    /// <summary>G's columns for the newest row, and then Σ u·yᵀ.</summary>
    public MatrixView Products { get; } = PlainMatrix.Zeros(shape.Size, shape.Inputs + shape.Outputs);

    public double[] TargetSquares { get; } = new double[shape.Outputs];

    /// <summary>G[i + Inputs, j + Inputs] − G[i, j]</summary>
    public EdgeSums Edges { get; } = new(shape.Overlap);

    /// <summary>Σ u·yᵀ</summary>
    public MatrixView Cross => Products.ColumnRange(shape.Inputs, shape.Outputs);

    /// <summary>The sum of several, over windows that lie within those of each.</summary>
    public static LagSums Of(LagShape shape, IEnumerable<LagSums> parts)
    {
        var total = new LagSums(shape);
        foreach (LagSums part in parts)
        {
            total.Add(part);
        }

        return total;
    }

    /// <summary>Adds the sums of the examples that follow these in time, which are used up.</summary>
    public void Append(LagSums next)
    {
        Edges.CancelSharedEdge(next.Edges);
        Add(next);
    }

    /// <summary>Adds weight·v·vᵀ, for a v that holds a window and then its targets. It counts as no example.</summary>
    public void AddSquare(double[] vector, double weight)
    {
        if (weight == 0)
        {
            return;
        }

        ReadOnlySpan<double> window = vector.AsSpan(0, shape.Size);
        for (int input = 0; input < shape.Inputs; input++)
        {
            Entrywise.Add(Products.Values(input), window, weight * window[input]);
        }

        for (int output = 0; output < shape.Outputs; output++)
        {
            double target = vector[shape.Size + output];
            Entrywise.Add(Cross.Values(output), window, weight * target);
            TargetSquares[output] += weight * target * target;
        }

        double root = Math.Sqrt(Math.Abs(weight));
        double[] scaled = Array.ConvertAll(vector, value => root * value);
        Edges.Add(scaled[shape.Inputs..shape.Size], isRising: weight > 0);
        Edges.Add(scaled[..shape.Overlap], isRising: weight < 0);
    }

    /// <summary>Overwrites a matrix with as much of G's top left corner as it holds, in whole rows of the window.</summary>
    public void CopyGramTo(in MatrixView corner)
    {
        int inputs = shape.Inputs;
        int rows = corner.Rows - inputs;
        int columns = corner.Columns - inputs;
        Products.Block(0, 0, corner.Rows, inputs).CopyTo(corner.ColumnRange(0, inputs));
        if (columns == 0)
        {
            return;
        }

        Products.Block(inputs, 0, columns, inputs).Transposed.CopyTo(corner.Block(0, inputs, inputs, columns));
        Edges.CopyTo(corner.Block(inputs, inputs, rows, columns));
        for (int column = 0; column < columns; column++)
        {
            Entrywise.Add(corner.Values(column + inputs)[inputs..], corner.Values(column)[..rows], 1);
        }
    }

    /// <summary>Each input's sum of squares at time t, which lies on G's diagonal.</summary>
    public double[] Powers()
    {
        double Rise(int input) => Enumerable.Range(0, shape.Future).Sum(row => Edges.DiagonalAt((row * shape.Inputs) + input));
        return [.. Enumerable.Range(0, shape.Inputs).Select(input => Math.Max(0, Products.Real(input, input) + Rise(input)))];
    }

    // G's columns for the row of the window that starts at an index, from that row down.
    private MatrixView ColumnsAt(int start)
    {
        MatrixView corner = PlainMatrix.Zeros(shape.Size, start + shape.Inputs);
        CopyGramTo(corner);
        return corner.Block(start, start, shape.Size - start, shape.Inputs);
    }

    private void Add(LagSums other)
    {
        int start = other.Shape.StartOf(shape);
        Examples += other.Examples;
        Products.ColumnRange(0, shape.Inputs).Add(other.ColumnsAt(start).RowRange(0, shape.Size));
        Cross.Add(other.Cross.RowRange(start, shape.Size));
        Entrywise.Add(TargetSquares, other.TargetSquares, 1);
        Edges.Add(other.Edges, start);
    }
}
