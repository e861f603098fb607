namespace TensorKaczmarz.IO;

/// <summary>The tags of one page, or of its EXIF or GPS data. A change gives a new directory.</summary>
internal sealed record TiffDirectory(bool BigEndian, IReadOnlyList<TiffEntry> Entries)
{
    /// <summary>Tags that the file lists, but whose values are not in it.</summary>
    public IReadOnlyList<TiffTag> Unreadable { get; init; } = [];

    /// <summary>Some programs write several.</summary>
    public IEnumerable<string> Descriptions =>
        Entries.Where(entry => entry.Tag == TiffTag.ImageDescription).Select(entry => entry.Text);

    public TiffEntry? Find(TiffTag tag) => Entries.FirstOrDefault(entry => entry.Tag == tag);

    public bool Has(TiffTag tag) => Find(tag) is not null;

    public long[] Numbers(TiffTag tag) => Array.ConvertAll(Decode(tag, int.MaxValue), value => (long)value);

    public long Number(TiffTag tag, long absent) => Decode(tag, 1) is [double first] ? (long)first : absent;

    /// <summary>A positive rational or plain number; null for any other.</summary>
    public double? Ratio(TiffTag tag)
    {
        double ratio = Decode(tag, 2) switch
        {
            [double numerator, double denominator] => numerator / denominator,
            [double plain] => plain,
            _ => 0,
        };
        return ratio > 0 && double.IsFinite(ratio) ? ratio : null;
    }

    public TiffDirectory Where(Func<TiffEntry, bool> keep) => this with { Entries = [.. Entries.Where(keep)] };

    public TiffDirectory Without(params TiffTag[] tags) => Where(entry => !tags.Contains(entry.Tag));

    public TiffDirectory With(TiffEntry entry) => this with { Entries = [.. Without(entry.Tag).Entries, entry] };

    public TiffDirectory With(TiffTag tag, TiffType type, params long[] numbers) =>
        With(new TiffEntry(tag, type, Encode(type, numbers)));

    public byte[] Encode(TiffType type, params long[] numbers)
    {
        ElementType stored = TiffEntry.NumberOf(type) with { BigEndian = BigEndian };
        var bytes = new byte[numbers.Length * stored.Size];
        stored.Encode(Array.ConvertAll(numbers, number => (double)number), bytes);
        return bytes;
    }

    private double[] Decode(TiffTag tag, int most)
    {
        if (Find(tag) is not { } entry)
        {
            return [];
        }

        ElementType stored = TiffEntry.NumberOf(entry.Type) with { BigEndian = BigEndian };
        var values = new double[Math.Min(most, entry.Bytes.Length / stored.Size)];

        // Decoding turns the bytes that it is given.
        byte[] copy = entry.Bytes[..(values.Length * stored.Size)];
        stored.Decode(copy, values);
        return values;
    }
}
