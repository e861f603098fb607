namespace TensorKaczmarz.IO;

/// <summary>How a Matrix Market file lists its entries.</summary>
internal enum MatrixListing
{
    /// <summary>Every value, down the columns.</summary>
    Array,

    /// <summary>A row, a column and a value on each line.</summary>
    Coordinate,

    /// <summary>A row and a column on each line, where the value is 1.</summary>
    Pattern,
}

internal enum MatrixSymmetry
{
    General,
    Symmetric,
    Skew,
}

/// <summary>What the banner and the size line of a Matrix Market file promise.</summary>
internal sealed record MatrixMarketHeader(MatrixListing Listing, MatrixSymmetry Symmetry, long Rows, long Columns, long Entries)
{
    // Each entry may stand for its mirror image too.
    private const long MostCoordinateEntries = Limits.Values / 2;

    /// <summary>Reads the header of a matrix whose columns are to be folded into so many frontal slices.</summary>
    public static MatrixMarketHeader Read(MatrixMarketLines lines, int depth)
    {
        (MatrixListing listing, MatrixSymmetry symmetry) = ReadBanner(lines);
        if (!lines.Next(out ReadOnlySpan<char> line))
        {
            throw new InvalidDataException("The file is truncated: it has no size line.");
        }

        bool isArray = listing == MatrixListing.Array;
        ReadOnlySpan<Range> fields = lines.Split(line, expected: isArray ? 2 : 3);
        long rows = lines.Whole(line[fields[0]], 1, Limits.Values, "the number of rows");
        long columns = lines.Whole(line[fields[1]], 1, Limits.Values, "the number of columns");
        if (symmetry != MatrixSymmetry.General && rows != columns)
        {
            throw lines.Fault($"a symmetric matrix must be square, and this one is {rows}×{columns}");
        }

        if (columns % depth != 0)
        {
            throw new InvalidDataException($"The matrix has {columns} columns, which do not divide into {depth} frontal slices.");
        }

        long entries = isArray
            ? EntriesOfArray(symmetry, rows, columns)
            : lines.Whole(line[fields[2]], 0, MostCoordinateEntries, "the number of entries");
        return new MatrixMarketHeader(listing, symmetry, rows, columns, entries);
    }

    private static (MatrixListing Listing, MatrixSymmetry Symmetry) ReadBanner(MatrixMarketLines lines)
    {
        string banner = lines.ReadBanner().ToString().ToLowerInvariant();
        string[] words = banner.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (words.Length == 0)
        {
            throw new InvalidDataException("The file is empty.");
        }

        if (words is not ["%%matrixmarket" or "%matrixmarket", "matrix", string format, string field, string symmetryName, ..])
        {
            throw new InvalidDataException(
                "This is not a Matrix Market matrix: it must start like '%%MatrixMarket matrix coordinate real general'."
            );
        }

        MatrixSymmetry symmetry = symmetryName switch
        {
            "general" => MatrixSymmetry.General,
            "symmetric" or "hermitian" => MatrixSymmetry.Symmetric,
            "skew-symmetric" => MatrixSymmetry.Skew,
            _ => throw lines.Fault($"the symmetry '{symmetryName}' is not general, symmetric or skew-symmetric"),
        };
        if (field == "complex")
        {
            throw lines.Fault("the matrix is complex, and only real ones are read");
        }

        bool hasValues = field is "real" or "double" or "integer" or "unsigned-integer";
        MatrixListing listing = format switch
        {
            "array" when hasValues => MatrixListing.Array,
            "coordinate" when hasValues => MatrixListing.Coordinate,
            "coordinate" when field == "pattern" => MatrixListing.Pattern,
            _ => throw lines.Fault($"'{format} {field}' is not a kind of Matrix Market matrix"),
        };
        return (listing, symmetry);
    }

    // A symmetric array holds its lower triangle, and a skew one leaves out the diagonal too.
    private static long EntriesOfArray(MatrixSymmetry symmetry, long rows, long columns)
    {
        long all = Limits.Count([rows, columns]);
        return symmetry switch
        {
            MatrixSymmetry.Symmetric => (all + rows) / 2,
            MatrixSymmetry.Skew => (all - rows) / 2,
            _ => all,
        };
    }
}
