namespace TensorKaczmarz.Restoration;

/// <summary>The shape of an array, and which of its entries are missing.</summary>
internal sealed class GapGrid(int[] lengths, bool[] isGap)
{
    public int[] Lengths { get; } = lengths;

    public int[] Strides { get; } = IndexBox.StridesOf(lengths);

    public bool[] IsGap { get; } = isGap;

    public int GapCount { get; } = isGap.AsSpan().Count(true);

    public int Count => IsGap.Length;

    public int Rank => Lengths.Length;

    public int KnownCount => Count - GapCount;

    public double GapShare => (double)GapCount / Count;

    public static GapGrid Of(double[] values, int[] lengths) => new(lengths, Array.ConvertAll(values, double.IsNaN));

    public static T[] Take<T>(T[] values, int[] places)
    {
        var taken = new T[places.Length];
        for (int i = 0; i < places.Length; i++)
        {
            taken[i] = values[places[i]];
        }

        return taken;
    }

    public static void Put<T>(T[] taken, int[] places, T[] values)
    {
        for (int i = 0; i < places.Length; i++)
        {
            values[places[i]] = taken[i];
        }
    }

    public int IndexAlong(int axis, int place) => place / Strides[axis] % Lengths[axis];

    /// <summary>The same array with more gaps.</summary>
    public GapGrid Hiding(int[] places)
    {
        bool[] gaps = [.. IsGap];
        foreach (int place in places)
        {
            gaps[place] = true;
        }

        return new GapGrid(Lengths, gaps);
    }
}
