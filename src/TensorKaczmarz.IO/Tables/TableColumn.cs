namespace TensorKaczmarz.IO;

/// <summary>One column of a <see cref="RowSource"/>.</summary>
/// <param name="Name">Not empty, and unique in its table; see <see cref="ColumnNaming.Unique"/>.</param>
/// <param name="Type">The type of its values, never a nullable one: double, long, bool, string, DateTime and so on.</param>
/// <param name="Unit">Empty where the file gives none.</param>
internal sealed record TableColumn(string Name, Type Type, string Unit = "")
{
    public bool HoldsNumbers => !Type.IsEnum && Type.GetTypeCode(Type) is >= TypeCode.SByte and <= TypeCode.Decimal;
}
