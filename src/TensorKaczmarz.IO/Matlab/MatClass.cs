namespace TensorKaczmarz.IO;

/// <summary>One of MATLAB's classes of real numbers, with its codes in a file of version 5.</summary>
/// <param name="Name">As MATLAB spells it.</param>
/// <param name="Type">The type that holds its values.</param>
/// <param name="ClassCode">Its code in an array's flags.</param>
/// <param name="DataCode">The code of a data element of that type.</param>
internal sealed record MatClass(string Name, ElementType Type, int ClassCode, int DataCode)
{
    public static readonly MatClass Logical = new("logical", new ElementType('b', 1), ClassCode: 9, DataCode: 2);

    // A logical array is a uint8 one with a flag, so it comes last and no code finds it.
    public static readonly MatClass[] All =
    [
        new("double", ElementType.Float64, ClassCode: 6, DataCode: 9),
        new("single", new ElementType('f', 4), ClassCode: 7, DataCode: 7),
        new("int8", new ElementType('i', 1), ClassCode: 8, DataCode: 1),
        new("uint8", new ElementType('u', 1), ClassCode: 9, DataCode: 2),
        new("int16", new ElementType('i', 2), ClassCode: 10, DataCode: 3),
        new("uint16", new ElementType('u', 2), ClassCode: 11, DataCode: 4),
        new("int32", new ElementType('i', 4), ClassCode: 12, DataCode: 5),
        new("uint32", new ElementType('u', 4), ClassCode: 13, DataCode: 6),
        new("int64", new ElementType('i', 8), ClassCode: 14, DataCode: 12),
        new("uint64", new ElementType('u', 8), ClassCode: 15, DataCode: 13),
        Logical,
    ];

    /// <summary>Null for float16, which MATLAB lacks.</summary>
    public static MatClass? Of(ElementType type) =>
        All.FirstOrDefault(known => known.Type.Kind == type.Kind && known.Type.Size == type.Size);

    /// <summary>Why a variable of another kind is not read, and what to do about it.</summary>
    public static string Refusal(string kind) =>
        kind switch
        {
            "complex" => "It holds complex numbers, and only real ones are read.",
            "char" => "It holds text, not numbers.",
            "cell" => "It is a cell array. Save the cell that you want as a variable of its own.",
            "struct" => "It is a struct. Only the fields of a 1×1 struct are read, as FILE.mat:NAME.FIELD.",
            _ => "It is an object, not an array of numbers. Save its numbers as a variable of their own.",
        };

    /// <summary>An array of this class, from values with the first index running fastest.</summary>
    public VariableValues Shaped(NpyArray stored, long[] lengths)
    {
        int[] shape = [.. lengths.Select(length => (int)length)];
        double[] values = AxisOrder.FromFortran(stored.Values, shape);
        return new VariableValues(stored with { Shape = shape, Values = values, Type = Type });
    }
}
