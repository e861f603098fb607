using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.IO;

/// <summary>One pass over a Matrix Market file. Memory is taken for entries as they arrive, never for those that the header only promises.</summary>
internal sealed class MatrixMarketParser(Stream stream, int depth)
{
    // Up to this many rows and columns are believed outright. More must be backed by entries, since each costs memory.
    private const long FreeDimension = 1 << 24,
        DimensionsPerEntry = 16;

    private readonly LineReader lines = new(stream);
    private readonly List<(int Row, SparseEntry Entry)> entries = [];
    private long rows,
        columns;
    private int mirror;

    public SparseTensor3 Read()
    {
        (bool coordinate, bool pattern) = ReadBanner();
        Span<Range> fields = stackalloc Range[4];
        ReadOnlySpan<char> size = NextFields(fields, coordinate ? 3 : 2, "The file is truncated: it has no size line.");
        (rows, columns) = (
            Whole(size[fields[0]], 1, Limits.Values, "the number of rows"),
            Whole(size[fields[1]], 1, Limits.Values, "the number of columns")
        );
        if (mirror != 0 && rows != columns)
        {
            throw Fault($"a symmetric matrix must be square, and this one is {rows}×{columns}");
        }

        if (columns % depth != 0)
        {
            throw new InvalidDataException($"The matrix has {columns} columns, which do not divide into {depth} frontal slices.");
        }

        long count =
            coordinate ? Whole(size[fields[2]], 0, Limits.Values / 2, "the number of entries")
            : mirror == 0 ? Limits.Count([rows, columns])
            : (Limits.Count([rows, columns]) + (mirror * rows)) / 2;
        ReadEntries(count, coordinate, pattern);
        if (NextContent(out _))
        {
            throw Fault($"there are more entries than the {count} that the header promises");
        }

        return Math.Max(rows, columns / depth) <= Math.Max(FreeDimension, DimensionsPerEntry * count)
            ? new SparseTensor3(SparseRows.Collect((int)rows, (int)(columns / depth), depth, CollectionsMarshal.AsSpan(entries)))
            : throw new InvalidDataException(
                $"The header promises a {rows}×{columns} matrix with only {count} entries. Beyond {FreeDimension} rows or columns, the limit is {DimensionsPerEntry} for each entry."
            );
    }

    private (bool Coordinate, bool Pattern) ReadBanner()
    {
        ReadOnlySpan<char> line;
        while (lines.Next(out line) && line.IsWhiteSpace()) { }

        string[] words = line.ToString().ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (words is not ["%%matrixmarket" or "%matrixmarket", "matrix", string format, string field, string symmetry, ..])
        {
            throw new InvalidDataException(
                words.Length == 0
                    ? "The file is empty."
                    : "This is not a Matrix Market matrix: it must start like '%%MatrixMarket matrix coordinate real general'."
            );
        }

        mirror = symmetry switch
        {
            "general" => 0,
            "symmetric" or "hermitian" => 1,
            "skew-symmetric" => -1,
            _ => throw Fault($"the symmetry '{symmetry}' is not general, symmetric or skew-symmetric"),
        };
        return (format, field) switch
        {
            (_, "complex") => throw Fault("the matrix is complex, and only real ones are read"),
            ("coordinate" or "array", "real" or "double" or "integer" or "unsigned-integer") => (format == "coordinate", false),
            ("coordinate", "pattern") => (true, true),
            _ => throw Fault($"'{format} {field}' is not a kind of Matrix Market matrix"),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadEntries(long count, bool coordinate, bool pattern)
    {
        Span<Range> fields = stackalloc Range[4];
        int side = 0;

        // An array runs down its columns, and a symmetric one holds only the lower triangle.
        (long i, long j) = (mirror < 0 ? 1 : 0, 0);
        for (long done = 0; done < count; done++)
        {
            ReadOnlySpan<char> line = NextFields(
                fields,
                !coordinate ? 1
                    : pattern ? 2
                    : 3,
                null
            );
            if (line.IsEmpty)
            {
                throw new InvalidDataException(
                    $"The file is truncated: its header promises {count} entries, and it holds {done}."
                );
            }

            if (coordinate)
            {
                (i, j) = (
                    Whole(line[fields[0]], 1, rows, "a row index") - 1,
                    Whole(line[fields[1]], 1, columns, "a column index") - 1
                );
            }

            double value = pattern ? 1 : Number(line[fields[coordinate ? 2 : 0]]);
            Add(
                i,
                j,
                mirror < 0 && i == j && value != 0 ? throw Fault("a skew-symmetric matrix has zeros on its diagonal") : value
            );
            Add(j, i, i == j ? 0 : mirror * value);
            side = side == 0 ? Math.Sign(i - j) : side;
            if (mirror != 0 && side * (i - j) < 0)
            {
                throw Fault("a symmetric matrix lists one triangle only, and this one has entries in both. Mark it as general");
            }

            (i, j) =
                i + 1 < rows
                    ? (i + 1, j)
                    : (
                        mirror == 0 ? 0
                        : mirror > 0 ? j + 1
                        : j + 2,
                        j + 1
                    );
        }
    }

    private void Add(long row, long column, double value)
    {
        if (value != 0)
        {
            (long k, long j) = Math.DivRem(column, columns / depth);
            entries.Add(((int)row, new SparseEntry((int)j, (int)k, value)));
        }
    }

    private bool NextContent(out ReadOnlySpan<char> line)
    {
        while (lines.Next(out line))
        {
            line = line.Trim();
            if (line is not ([] or ['%', ..] or "\u001A"))
            {
                return true;
            }
        }

        return false;
    }

    private ReadOnlySpan<char> NextFields(Span<Range> fields, int expected, string? ifAtEnd)
    {
        if (!NextContent(out ReadOnlySpan<char> line))
        {
            return ifAtEnd is null ? [] : throw new InvalidDataException(ifAtEnd);
        }

        int found = 0;
        for (int start = 0, at = 0; at <= line.Length && found < fields.Length; at++)
        {
            if (at == line.Length || line[at] is ' ' or '\t' or '\u00A0')
            {
                fields[found] = start..at;
                (found, start) = (at > start ? found + 1 : found, at + 1);
            }
        }

        return found == expected
            ? line
            : throw Fault($"there should be {expected} numbers, and there are {(found > expected ? "more" : found)}");
    }

    private long Whole(ReadOnlySpan<char> text, long least, long most, string what) =>
        long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long value)
        && value >= least
        && value <= most
            ? value
            : throw Fault($"{what} must be a whole number from {least} to {most}, not '{Shortened(text)}'");

    private double Number(ReadOnlySpan<char> text) =>
        !text.Contains(',') && CsvNumber.TryParse(text, '.', out double value) && double.IsFinite(value)
            ? value
            : throw Fault($"'{Shortened(text)}' is not a finite number with a decimal point");

    private static string Shortened(ReadOnlySpan<char> text) => text[..Math.Min(40, text.Length)].ToString();

    private InvalidDataException Fault(string fault) => new($"Line {lines.Number}: {fault}.");
}
