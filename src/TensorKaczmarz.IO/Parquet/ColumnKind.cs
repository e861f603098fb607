using System.Globalization;
using System.Numerics;
using Parquet.Meta;
using Type = System.Type;

namespace TensorKaczmarz.IO;

/// <summary>The cells of one column in one row group. Rows are asked for in order, and counted from the group's first.</summary>
internal interface IChunkCells
{
    double Number(long row);

    object? Value(long row);

    /// <summary>The cell as the name of a group; empty if it is missing.</summary>
    string Label(long row);
}

/// <summary>What the stored values of a column mean.</summary>
/// <param name="Type">The type of a cell's value.</param>
internal abstract record ColumnKind(Type Type)
{
    /// <summary>Whether a cell can be read as a number. A flag can, as 0 or 1.</summary>
    public abstract bool GivesNumbers { get; }

    /// <summary>What a value has lost on its way to <see cref="Type"/>, once one has.</summary>
    public string? Loss { get; set; }

    public abstract IChunkCells Open(Stream file, ParquetChunk chunk, ThriftStruct element);
}

/// <typeparam name="T">How the values are stored.</typeparam>
internal sealed record ColumnKind<T>(Type Type, Func<T, object> ValueOf, Func<T, double>? NumberOf = null) : ColumnKind(Type)
    where T : struct
{
    public override bool GivesNumbers => NumberOf is not null;

    public override IChunkCells Open(Stream file, ParquetChunk chunk, ThriftStruct element)
    {
        bool isOptional = element.Get(SchemaField.Repetition, 0) == (int)FieldRepetitionType.OPTIONAL;
        return new Cells(this, new ChunkPages(file, chunk, isOptional), ColumnKinds.DecoderOf(element));
    }

    private string LabelOf(T stored)
    {
        // A wide decimal is shown as a double, in which neighbouring identifiers would merge.
        if (Type == typeof(double) && stored is ReadOnlyMemory<byte> digits)
        {
            return new BigInteger(digits.Span, isBigEndian: true).ToString(CultureInfo.InvariantCulture);
        }

        return CellText.LabelOf(ValueOf(stored));
    }

    private sealed class Cells(ColumnKind<T> kind, ChunkPages pages, PageDecoder decoder) : IChunkCells
    {
        private T[] values = [];
        private long pageStart;
        private long pageEnd;

        // Where each row of the page has its value, or -1. It is null for a page that has every value.
        private int[]? places;

        // The value of this page that the label was made from, or -1.
        private int labelledPlace = -1;
        private string label = "";

        public double Number(long row)
        {
            int place = PlaceOf(row);
            return place < 0 ? double.NaN : kind.NumberOf!(values[place]);
        }

        public object? Value(long row)
        {
            int place = PlaceOf(row);
            return place < 0 ? null : kind.ValueOf(values[place]);
        }

        public string Label(long row)
        {
            int place = PlaceOf(row);
            if (place < 0)
            {
                return "";
            }

            if (labelledPlace < 0 || !AreEqual(place, labelledPlace))
            {
                label = kind.LabelOf(values[place]);
                labelledPlace = place;
            }

            return label;
        }

        private static int[] PlacesOf(bool[] isPresent)
        {
            var places = new int[isPresent.Length];
            int next = 0;
            for (int row = 0; row < places.Length; row++)
            {
                places[row] = isPresent[row] ? next++ : -1;
            }

            return places;
        }

        private bool AreEqual(int place, int other) =>
            values is ReadOnlyMemory<byte>[] bytes
                ? bytes[place].Span.SequenceEqual(bytes[other].Span)
                : EqualityComparer<T>.Default.Equals(values[place], values[other]);

        private int PlaceOf(long row)
        {
            while (row >= pageEnd)
            {
                Load(pages.Next());
            }

            int offset = (int)(row - pageStart);
            return places is null ? offset : places[offset];
        }

        private void Load(DataPage page)
        {
            int rows = page.Values.Count;
            int present = rows;
            places = null;
            if (page.Presence is { } runs)
            {
                bool[] isPresent = PageDecoder.Flags(runs, rows);
                present = isPresent.AsSpan().Count(true);
                places = present < rows ? PlacesOf(isPresent) : null;
            }

            values = decoder.Decode<T>(page.Values with { Count = present }, pages.Dictionary);
            labelledPlace = -1;
            pageStart = pageEnd;
            pageEnd += rows;
        }
    }
}
