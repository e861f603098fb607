using System.Runtime.InteropServices;
using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>A column of floats or doubles, at the place of an old column or after them all.</summary>
internal sealed record ArrowField(int Place, string Name, bool IsFloat = false);

/// <summary>
/// Puts columns of numbers in the second schema that Arrow's writers put in a file. Only it says which columns are durations or
/// categories, and names time zones. It is a FlatBuffer, whose links point forward, so a new head goes before the old bytes.
/// </summary>
internal sealed class ArrowSchema
{
    public const string Key = "ARROW:schema";

    // A message starts with this word, and then with its length.
    private const int Continuation = -1;
    private const int PrefixBytes = 8;

    // From Arrow's Message.fbs and Schema.fbs. A slot that is to hold a link starts as 0.
    private const int SchemaHeader = 1;
    private const int FloatingPoint = 3;
    private const int SinglePrecision = 1;
    private const int DoublePrecision = 2;

    // Every table, list and link is aligned to a word of four bytes, so places are counted in words.
    private readonly List<int> words = [];
    private readonly List<(int From, int To)> linksToOld = [];

    /// <summary>The schema with more columns, or null if it is not a schema of so many.</summary>
    public static string? Widened(string base64, int columns, string[] names) =>
        With(base64, columns, [.. names.Select((name, i) => new ArrowField(columns + i, name))]);

    /// <summary>The schema with these columns, or null if it is not a schema of so many.</summary>
    /// <param name="base64">The old schema.</param>
    /// <param name="columns">How many it should have.</param>
    /// <param name="fresh">The columns to put in.</param>
    /// <param name="pairs">Metadata in the place of its own, which readers prefer to the file's. Null keeps it.</param>
    public static string? With(string base64, int columns, ArrowField[] fresh, (byte[] Key, byte[] Value)[]? pairs = null)
    {
        try
        {
            byte[] old = Convert.FromBase64String(base64);
            bool isMessage = BitConverter.ToInt32(old) == Continuation;
            return isMessage ? new ArrowSchema().Put(old[PrefixBytes..], columns, fresh, pairs) : null;
        }
        catch (Exception error) when (error is FormatException or ArgumentException)
        {
            return null;
        }
    }

    private static int Follow(byte[] old, int link) => link + BitConverter.ToInt32(old, link);

    /// <summary>The byte at which a table has a slot, or null if it leaves it out.</summary>
    private static int? SlotOf(byte[] old, int table, int slot)
    {
        int directory = table - BitConverter.ToInt32(old, table);
        int entry = sizeof(int) + (slot * sizeof(short));
        int offset = entry < BitConverter.ToUInt16(old, directory) ? BitConverter.ToUInt16(old, directory + entry) : 0;
        return offset == 0 ? null : table + offset;
    }

    private string? Put(byte[] old, int columns, ArrowField[] fresh, (byte[] Key, byte[] Value)[]? pairs)
    {
        // A message has a version, the kind of its header, and the header. A schema has a byte order, fields and metadata.
        int oldMessage = Follow(old, 0);
        if (SlotOf(old, oldMessage, 0) is not int version || SlotOf(old, oldMessage, 2) is not int header)
        {
            return null;
        }

        int oldSchema = Follow(old, header);
        if (SlotOf(old, oldSchema, 1) is not int oldFields || BitConverter.ToInt32(old, Follow(old, oldFields)) != columns)
        {
            return null;
        }

        int? metadata = SlotOf(old, oldSchema, 2);
        words.Add(0);
        int message = AddTable(from: 0, BitConverter.ToInt16(old, version), SchemaHeader, 0, null);
        int schema = AddTable(from: message + 2, null, 0, metadata is null ? null : 0, null);
        if (metadata is not null && pairs is not null)
        {
            AddPairs(from: schema + 2, pairs);
        }
        else if (metadata is int link)
        {
            linksToOld.Add((schema + 2, Follow(old, link)));
        }

        int count = columns + fresh.Count(field => field.Place >= columns);
        int fields = AddList(from: schema + 1, count, new int[count]);
        foreach (int i in Enumerable.Range(0, columns).Except(fresh.Select(field => field.Place)))
        {
            linksToOld.Add((fields + i, Follow(old, Follow(old, oldFields) + ((i + 1) * sizeof(int)))));
        }

        foreach (ArrowField field in fresh)
        {
            AddField(from: fields + field.Place, field.Name, field.IsFloat ? SinglePrecision : DoublePrecision);
        }

        return JoinedWith(old);
    }

    // A field has a name, whether it may be null, the kind of its type, the type, a dictionary, and children.
    private void AddField(int from, string name, int precision)
    {
        int field = AddTable(from, 0, 1, FloatingPoint, 0, null, 0);
        AddText(from: field, Encoding.UTF8.GetBytes(name));
        AddTable(from: field + 3, precision, null);
        AddList(from: field + 5, 0, []);
    }

    private void AddPairs(int from, (byte[] Key, byte[] Value)[] pairs)
    {
        int list = AddList(from, pairs.Length, new int[pairs.Length]);
        for (int i = 0; i < pairs.Length; i++)
        {
            int pair = AddTable(from: list + i, 0, 0);
            AddText(from: pair, pairs[i].Key);
            AddText(from: pair + 1, pairs[i].Value);
        }
    }

    // Text ends in at least one zero.
    private void AddText(int from, byte[] bytes)
    {
        var text = new int[(bytes.Length / sizeof(int)) + 1];
        bytes.CopyTo(MemoryMarshal.AsBytes(text.AsSpan()));
        AddList(from, bytes.Length, text);
    }

    /// <summary>Adds a table with an even number of slots, after its directory. Returns the place of the first slot.</summary>
    private int AddTable(int from, params int?[] slots)
    {
        int directory = words.Count;
        int OffsetOf(int slot) => slots[slot] is null ? 0 : (slot + 1) * sizeof(int);
        void AddHalves(int low, int high) => words.Add(low | (high << 16));

        AddHalves(sizeof(int) + (slots.Length * sizeof(short)), (slots.Length + 1) * sizeof(int));
        for (int slot = 0; slot < slots.Length; slot += 2)
        {
            AddHalves(OffsetOf(slot), OffsetOf(slot + 1));
        }

        return AddList(from, (words.Count - directory) * sizeof(int), [.. slots.Select(slot => slot ?? 0)]);
    }

    /// <summary>Adds a word that a link points to, and items after it. Returns the place of the first item.</summary>
    private int AddList(int from, int first, int[] items)
    {
        words[from] = (words.Count - from) * sizeof(int);
        words.Add(first);
        words.AddRange(items);
        return words.Count - items.Length;
    }

    private string JoinedWith(byte[] old)
    {
        // The old bytes hold numbers that must stay aligned to eight.
        words.AddRange(new int[words.Count % 2]);
        foreach ((int from, int to) in linksToOld)
        {
            words[from] = ((words.Count - from) * sizeof(int)) + to;
        }

        int[] head = [Continuation, (words.Count * sizeof(int)) + old.Length, .. words];
        return Convert.ToBase64String([.. MemoryMarshal.AsBytes(head.AsSpan()), .. old]);
    }
}
