using Microsoft.ML.Data;
using TensorKaczmarz.Data;

namespace TensorKaczmarz.ML;

/// <summary>How the vectors of a row, one after the other, make one array. Several columns are its channels.</summary>
internal sealed class RowShape
{
    private readonly string cellAxes;
    private readonly int[] lengths;

    private RowShape(string cellAxes, int[] cellLengths, int columns)
    {
        double size = cellLengths.Aggregate((double)columns, (product, length) => product * length);
        if (cellLengths.Length == 0 || cellLengths.Any(length => length < 1) || size > Array.MaxLength)
        {
            throw new ArgumentException($"[{string.Join(", ", cellLengths)}] is no shape: it takes positive lengths.");
        }

        this.cellAxes = AxisLetters.Checked(cellAxes, cellLengths);
        if (this.cellAxes.All(letter => letter is AxisLetters.Channel or AxisLetters.Item))
        {
            throw new ArgumentException($"The axes '{cellAxes}' hold none of t, z, y and x, so no value has a neighbour.");
        }

        int channelAxis = this.cellAxes.IndexOf(AxisLetters.Channel);
        if (columns > 1 && channelAxis > 0)
        {
            throw new ArgumentException("Several input columns are channels already, so their own cannot be interleaved.");
        }

        CellLengths = cellLengths;
        Width = (int)size / columns;
        bool needsChannelAxis = columns > 1 && channelAxis < 0;
        Axes = needsChannelAxis ? AxisLetters.Channel + this.cellAxes : this.cellAxes;
        lengths = needsChannelAxis ? [1, .. cellLengths] : [.. cellLengths];
        lengths[0] *= columns;
    }

    /// <summary>The lengths of one column's vector.</summary>
    public int[] CellLengths { get; }

    /// <summary>The values in one column's vector.</summary>
    public int Width { get; }

    /// <summary>The values in a whole row.</summary>
    public int Size => lengths.Aggregate(1, (a, b) => a * b);

    /// <summary>The letters of a whole row.</summary>
    public string Axes { get; }

    public bool IsPicture =>
        Axes.Contains(AxisLetters.Row) && Axes.Contains(AxisLetters.Column) && !Axes.Contains(AxisLetters.Depth);

    /// <summary>The places in space and time that one signal, image or volume has.</summary>
    public int Points =>
        lengths.Where((_, axis) => Axes[axis] is not (AxisLetters.Channel or AxisLetters.Item)).Aggregate(1, (a, b) => a * b);

    /// <summary>The shape that was given, or else that of the columns' type, for vectors of these widths.</summary>
    public static RowShape Of(string? axes, int[]? lengths, VectorDataViewType type, int[] widths)
    {
        Schemas.RequireOneLength(widths);
        int[] typed = type.IsKnownSize ? [.. type.Dimensions] : [widths[0]];
        int[] cell = lengths ?? typed;
        var shape = new RowShape(axes ?? AxisGuess.ForColumn(cell), cell, widths.Length);
        if (shape.Width != widths[0])
        {
            throw new ArgumentException(
                $"Each row has {widths[0]} values, but the lengths {string.Join('×', cell)} take {shape.Width}."
            );
        }

        return shape;
    }

    public static RowShape Read(PayloadReader reader, int columns)
    {
        string axes = reader.ReadText();
        return new RowShape(axes, reader.ReadList(reader.ReadInt), columns);
    }

    public void Write(PayloadWriter writer)
    {
        writer.WriteText(cellAxes);
        writer.WriteList(CellLengths, writer.Write);
    }

    public string DescribeGuess() =>
        $"The column does not name its axes, so {string.Join('×', CellLengths)} was taken as {cellAxes} "
        + $"({AxisLetters.InWords(cellAxes)}). If that is wrong, give axes and lengths.";

    /// <summary>The values of one row, or of several as separate items, under their axes. They are not copied.</summary>
    public NamedArray Name(double[] values, bool areBytes, int rows = 1) =>
        new(values, rows == 1 ? Axes : AxisLetters.Item + Axes, rows == 1 ? lengths : [rows, .. lengths])
        {
            NoiseFloor = areBytes ? Rounding.Noise : 0,
            Range = areBytes ? (byte.MinValue, byte.MaxValue) : null,
        };

    /// <summary>Whether each channel is constant or missing, as in a black frame or one of a plain colour.</summary>
    public bool IsBlank(double[] row)
    {
        int channelAxis = Axes.IndexOf(AxisLetters.Channel);
        int stride = lengths.Skip(channelAxis + 1).Aggregate(1, (a, b) => a * b);
        var seen = new double[channelAxis < 0 ? 1 : lengths[channelAxis]];
        Array.Fill(seen, double.NaN);
        for (int at = 0; at < row.Length; at++)
        {
            ref double first = ref seen[at / stride % seen.Length];
            if (!double.IsFinite(first))
            {
                first = row[at];
            }
            else if (double.IsFinite(row[at]) && row[at] != first)
            {
                return false;
            }
        }

        return true;
    }
}
