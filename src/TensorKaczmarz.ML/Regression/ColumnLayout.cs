using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>A column as it was when the data was read.</summary>
internal readonly record struct ColumnLayout(string Name, int Width, bool IsVector)
{
    public static ColumnLayout Of(DataViewSchema.Column column, int width) =>
        new(column.Name, width, column.Type is VectorDataViewType);

    public static ColumnLayout Read(PayloadReader reader)
    {
        string name = reader.ReadText();
        int width = reader.ReadInt();
        bool isVector = reader.ReadFlag();
        return new ColumnLayout(name, width, isVector);
    }

    public void Write(PayloadWriter writer)
    {
        writer.WriteText(Name);
        writer.Write(Width);
        writer.Write(IsVector);
    }

    /// <summary>Whether a cell can hold a whole number of channels of this length.</summary>
    public bool HoldsChannelsOf(long length) => Width > 0 && Width % length == 0 && (IsVector || Width == 1);

    public override string ToString() => IsVector ? $"{Name}[{Width}]" : Name;
}
