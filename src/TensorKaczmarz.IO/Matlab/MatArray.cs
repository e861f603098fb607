using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>One array of version 5: the flags, lengths and name that open it, and how to read the values that follow.</summary>
internal sealed record MatArray(uint Flags, long[] Shape, string Name)
{
    public const int SparseClass = 5;
    public const uint LogicalFlag = 0x200;
    private const uint ComplexFlag = 0x800;
    private const int CellClass = 1;
    private const int StructClass = 2;
    private const int CharClass = 4;
    private const int OpaqueClass = 17;
    private const int LongestName = 4096;

    // More than are read, so that an array of too many axes is refused only when it is picked.
    private const int MostAxesListed = 1024;

    public bool IsSparse => ClassCode == SparseClass;

    public bool IsScalarStruct => ClassCode == StructClass && Shape.All(length => length == 1);

    /// <summary>Null unless it holds real numbers.</summary>
    public MatClass? Class
    {
        get
        {
            MatClass? numeric = IsSparse
                ? MatClass.Of(ElementType.Float64)
                : MatClass.All.FirstOrDefault(known => known.ClassCode == ClassCode);
            if (numeric is null || Has(ComplexFlag))
            {
                return null;
            }

            return Has(LogicalFlag) ? MatClass.Logical : numeric;
        }
    }

    public string Kind =>
        ClassCode switch
        {
            _ when Class is not null => Class.Name,
            _ when Has(ComplexFlag) => "complex",
            CellClass => "cell",
            StructClass => "struct",
            CharClass => "char",
            _ => "object",
        };

    private int ClassCode => (byte)Flags;

    public static MatArray ReadHeader(MatReader reader)
    {
        uint flags = (uint)reader.ReadNumbers(2, 2).Values[0];

        // Strings, tables and other objects of the newer kind have a name but no lengths.
        double[] lengths = (byte)flags == OpaqueClass ? [] : reader.ReadNumbers(1, MostAxesListed).Values;
        if (lengths.Any(length => length is < 0 or > int.MaxValue || !double.IsInteger(length)))
        {
            throw new InvalidDataException("The file is damaged: an array has an impossible length.");
        }

        string name = Encoding.UTF8.GetString(reader.ReadBytes(LongestName));
        return new MatArray(flags, [.. lengths.Select(length => (long)length)], name);
    }

    /// <summary>The names that follow the header of a struct. An array for each follows them.</summary>
    public static IEnumerable<string> ReadFieldNames(MatReader reader)
    {
        int width = (int)reader.ReadNumbers(1, 1).Values[0];
        byte[] names = reader.ReadBytes(Limits.LineLength);
        if (width < 1 || width > names.Length)
        {
            return [];
        }

        return names.Chunk(width).Select(name => Encoding.UTF8.GetString(name).Split('\0')[0]);
    }

    public VariableValues ReadValues(MatReader reader, int depth) => IsSparse ? ReadSparse(reader, depth) : ReadDense(reader);

    private bool Has(uint flag) => (Flags & flag) != 0;

    // MATLAB stores values in the narrowest type that holds them, whatever their class.
    private VariableValues ReadDense(MatReader reader)
    {
        int count = Limits.Count(Shape);
        return Class!.Shaped(reader.ReadNumbers(count, count), Shape);
    }

    private VariableValues ReadSparse(MatReader reader, int depth)
    {
        var matrix = new SparseMatrixBuilder(Shape, depth);
        long most = Math.Min(Limits.Values, (long)matrix.Rows * matrix.Columns);
        double[] rows = reader.ReadNumbers(0, most).Values;
        double[] starts = reader.ReadNumbers(matrix.Columns + 1L, matrix.Columns + 1L).Values;

        // MATLAB tags the values of a logical matrix as doubles, and then writes one byte for each.
        MatTag tag = reader.ReadTag();
        if (Has(LogicalFlag) && tag.Bytes <= rows.Length)
        {
            tag = tag with { Code = MatClass.Logical.DataCode };
        }

        NpyArray values = reader.ReadNumbers(tag, 0, most);
        matrix.AddColumns(starts, rows, values.Values);
        return new VariableValues(matrix.Build(), values.Notes);
    }
}
