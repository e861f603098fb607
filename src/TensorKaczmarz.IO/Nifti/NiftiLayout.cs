namespace TensorKaczmarz.IO;

/// <summary>Where a version of NIfTI keeps its fields, as nifti1.h and nifti2.h give them, and in which types.</summary>
internal sealed record NiftiLayout
{
    public static readonly NiftiLayout One = new()
    {
        Digit = '1',
        Size = 348,
        Magic = 344,
        Dim = 40,
        DataType = 70,
        PixDim = 76,
        VoxOffset = 108,
        Slope = 112,
        Units = 123,
        Whole = new('i', 2),
        Real = new('f', 4),
        OffsetType = new('f', 4),
        UnitsType = new('u', 1),
    };

    public static readonly NiftiLayout Two = new()
    {
        Digit = '2',
        Size = 540,
        Magic = 4,
        Dim = 16,
        DataType = 12,
        PixDim = 104,
        VoxOffset = 168,
        Slope = 176,
        Units = 500,
        Whole = new('i', 8),
        Real = new('f', 8),
        OffsetType = new('i', 8),
        UnitsType = new('i', 4),
    };

    public char Digit { get; private init; }

    public int Size { get; private init; }

    public int Magic { get; private init; }

    public int Dim { get; private init; }

    public int DataType { get; private init; }

    public int PixDim { get; private init; }

    public int VoxOffset { get; private init; }

    /// <summary>The intercept follows it.</summary>
    public int Slope { get; private init; }

    public int Units { get; private init; }

    public ElementType Whole { get; private init; }

    public ElementType Real { get; private init; }

    public ElementType OffsetType { get; private init; }

    public ElementType UnitsType { get; private init; }
}
