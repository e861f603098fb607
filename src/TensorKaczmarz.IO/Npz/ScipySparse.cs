namespace TensorKaczmarz.IO;

/// <summary>
/// A matrix as <c>scipy.sparse.save_npz</c> keeps it: its format, its shape, its data, and one or two lists of indices.
/// </summary>
internal sealed class ScipySparse(string format, Dictionary<string, NpzEntry> parts)
{
    /// <summary>The file gives it no name, so it goes by this one.</summary>
    public const string Name = "matrix";

    public static readonly string[] PartNames =
    [
        "format", "shape", "data", "indices", "indptr", "row", "col", "coords", "offsets", "_is_array",
    ];

    /// <summary>Null if the entries make up no sparse matrix.</summary>
    public static ScipySparse? Find(IEnumerable<NpzEntry> entries)
    {
        Dictionary<string, NpzEntry> parts =
            entries.Where(entry => PartNames.Contains(entry.Name)).ToDictionary(entry => entry.Name);
        if (!parts.TryGetValue("format", out NpzEntry? named) || !parts.ContainsKey("shape") || !parts.ContainsKey("data"))
        {
            return null;
        }

        string? format = named.ReadText();
        return format is "csr" or "csc" or "coo" or "dia" or "bsr" ? new ScipySparse(format, parts) : null;
    }

    public Variable Describe()
    {
        try
        {
            if (parts["shape"].ReadHeader().Lengths is not [2])
            {
                throw new InvalidDataException("Only sparse arrays of two axes are read.");
            }

            long[] shape = [.. Part("shape").Values.Select(length => (long)length)];
            Variable data = parts["data"].Describe();
            return new Variable(Name, shape, data.Kind)
            {
                IsSparse = true,
                Read = data.Refusal is null ? depth => Read(shape, depth) : null,
                Refusal = data.Refusal,
            };
        }
        catch (InvalidDataException error)
        {
            return new Variable(Name, [], "other") { IsSparse = true, Refusal = error.Message };
        }
    }

    private static InvalidDataException Mismatch() => new("Its data and its indices do not fit one another or its shape.");

    private VariableValues Read(long[] shape, int depth)
    {
        var matrix = new SparseMatrixBuilder(shape, depth);
        NpyArray data = Part("data");
        switch (format, data.Shape)
        {
            case ("csc", [_]):
                matrix.AddColumns(Part("indptr").Values, Part("indices").Values, data.Values);
                break;
            case ("csr", [_]):
                AddBlockRows(matrix, data.Values, height: 1, width: 1);
                break;
            case ("bsr", [_, > 0 and int height, > 0 and int width]):
                AddBlockRows(matrix, data.Values, height, width);
                break;
            case ("coo", [_]):
                AddCoordinates(matrix, data.Values);
                break;
            case ("dia", [int diagonals, int length]):
                AddDiagonals(matrix, data.Values, diagonals, length);
                break;
            default:
                throw Mismatch();
        }

        return new VariableValues(matrix.Build(), data.Notes);
    }

    private void AddBlockRows(SparseMatrixBuilder matrix, double[] values, int height, int width)
    {
        if (matrix.Rows % height != 0 || matrix.Columns % width != 0)
        {
            throw Mismatch();
        }

        double[] blockColumns = Part("indices").Values;
        double[] starts = Part("indptr").Values;
        int blocks = Math.Min(blockColumns.Length, values.Length / height / width);
        foreach ((int blockRow, int block) in SparseMatrixBuilder.Compressed(starts, matrix.Rows / height, blocks))
        {
            for (int within = 0; within < height * width; within++)
            {
                (int i, int j) = Math.DivRem(within, width);
                matrix.Add((blockRow * height) + i, (blockColumns[block] * width) + j, values[(block * height * width) + within]);
            }
        }
    }

    private void AddCoordinates(SparseMatrixBuilder matrix, double[] values)
    {
        // Either way, all the rows come first and then all the columns.
        double[] indices = parts.ContainsKey("coords") ? Part("coords").Values : [.. Part("row").Values, .. Part("col").Values];
        if (indices.Length != 2L * values.Length)
        {
            throw Mismatch();
        }

        for (int place = 0; place < values.Length; place++)
        {
            matrix.Add(indices[place], indices[values.Length + place], values[place]);
        }
    }

    // A diagonal is indexed by column, so the ends of one that is off the middle hang outside the matrix and mean nothing.
    private void AddDiagonals(SparseMatrixBuilder matrix, double[] values, int diagonals, int length)
    {
        double[] offsets = Part("offsets").Values;
        if (offsets.Length != diagonals)
        {
            throw Mismatch();
        }

        for (int place = 0; place < values.Length; place++)
        {
            (int diagonal, int column) = Math.DivRem(place, length);
            double row = column - offsets[diagonal];
            if (row >= 0 && row < matrix.Rows && column < matrix.Columns)
            {
                matrix.Add(row, column, values[place]);
            }
        }
    }

    private NpyArray Part(string name)
    {
        if (!parts.TryGetValue(name, out NpzEntry? part))
        {
            throw new InvalidDataException($"A matrix of the format {format} has an entry '{name}', and this one lacks it.");
        }

        return part.Read();
    }
}
