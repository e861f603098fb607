using System.Globalization;
using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace TensorKaczmarz.Tests;

internal static class Recordings
{
    /// <summary>White inputs a and b, and their outputs x and y through a short random FIR filter, all on an offset.</summary>
    public static DataFrame Fir(int rows, int seed, double offset = 1e6)
    {
        Tensor3 inputs = Tensor3.Random(rows + 4, 2, 1, seed),
            taps = Tensor3.Random(2, 2, 4, 99);
        double Output(int t, int channel) =>
            Enumerable.Range(0, 8).Sum(at => taps[at / 4, channel, at % 4] * inputs[t + 4 - (at % 4), at / 4, 0]);
        DoubleDataFrameColumn Column(string name, Func<int, double> value) => new(name, Enumerable.Range(0, rows).Select(value));
        return new(
            Column("a", t => offset + inputs[t + 4, 0, 0]),
            Column("b", t => inputs[t + 4, 1, 0] - offset),
            Column("x", t => (3 * offset) + Output(t, 0)),
            Column("y", t => Output(t, 1))
        );
    }

    public static string AsCsv(this DataFrame frame) =>
        string.Concat(
            frame
                .Rows.Select(row => row.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture)))
                .Prepend(frame.Columns.Select(column => column.Name))
                .Select(cells => string.Join(',', cells) + "\n")
        );

    /// <summary>The root-mean-square difference between two sets of columns.</summary>
    public static double Rms(this IDataView data, IEnumerable<string> these, IEnumerable<string> those) =>
        Math.Sqrt(
            these
                .Zip(those, (one, other) => (data.ToTensor(one) - data.ToTensor(other)).Values)
                .SelectMany(gaps => gaps)
                .Average(gap => gap * gap)
        );
}
