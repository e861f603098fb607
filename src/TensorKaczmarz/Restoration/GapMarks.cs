using System.Globalization;
using TensorKaczmarz.Data;

namespace TensorKaczmarz.Restoration;

/// <summary>Tells which values of an array are gaps.</summary>
internal static class GapMarks
{
    /// <summary>One flag for each value, and the missing value as it is held, or NaN. The notes gain what was marked.</summary>
    /// <exception cref="ArgumentException">The mask does not fit.</exception>
    public static (bool[] IsGap, double Marker) Find(NamedArray data, FillOptions options, List<string> notes)
    {
        Samples values = data.Samples;
        GapMask? mask = options.Mask is null ? null : new GapMask(options.Mask, data);
        double marker = options.Missing is double missing ? MarkerIn(data, missing, notes) : double.NaN;
        var isGap = new bool[values.Count];
        for (int at = 0; at < isGap.Length; at++)
        {
            isGap[at] = values[at] == marker;
        }

        int kept = double.IsNaN(marker) ? 0 : MarkedColors.KeepWholePixels(data, isGap);
        if (kept > 0)
        {
            notes.Add($"A pixel is a gap only if all its colours have the mark. Other values with it were kept: {kept}.");
        }

        for (int at = 0; at < isGap.Length; at++)
        {
            isGap[at] |= !double.IsFinite(values[at]) || mask?.Marks(at) == true;
        }

        notes.AddRange(mask is null ? [] : [mask.Note]);
        return (isGap, marker);
    }

    private static double MarkerIn(NamedArray data, double missing, List<string> notes)
    {
        Samples values = data.Samples;
        foreach (double reading in data.ReadingsOf?.Invoke(missing) ?? [missing])
        {
            double held = values is Samples<float> ? (float)reading : reading;
            if (Enumerable.Range(0, values.Count).Any(at => values[at] == held))
            {
                return held;
            }
        }

        notes.Add(string.Create(CultureInfo.InvariantCulture, $"No value is {missing}, which was given as the mark of a gap."));
        return double.NaN;
    }
}
