using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>Finds and checks columns, in the schema of data and in the schema shape of an unfitted pipeline alike.</summary>
internal static class Schemas
{
    public static DataViewSchema.Column[] Find(
        DataViewSchema schema,
        IEnumerable<string> names,
        string role,
        bool allowIntegers = false
    ) => [.. names.Select(name => FindOne(schema, name, role, allowIntegers))];

    public static SchemaShape.Column[] Find(
        SchemaShape schema,
        IEnumerable<string> names,
        string role,
        bool allowIntegers = false
    ) => [.. names.Select(name => FindOne(schema, name, role, allowIntegers))];

    public static DataViewType ItemType(DataViewType type) => type is VectorDataViewType vector ? vector.ItemType : type;

    /// <summary>The last dimension of a vector type that has several.</summary>
    public static int? LastDimension(DataViewType type)
    {
        if (type is not VectorDataViewType vector || vector.Dimensions.Length < 2)
        {
            return null;
        }

        // A dimension of 0 is one that varies.
        int last = vector.Dimensions[^1];
        return last > 0 ? last : null;
    }

    /// <summary>The values in a cell, if the type says.</summary>
    public static int? Width(DataViewType type)
    {
        if (type is not VectorDataViewType vector)
        {
            return 1;
        }

        return vector.IsKnownSize ? vector.Size : null;
    }

    public static void RequireWidths(DataViewSchema.Column[] columns, int[] widths)
    {
        foreach ((DataViewSchema.Column column, int width) in columns.Zip(widths))
        {
            if (Width(column.Type) is int found && found != width)
            {
                throw new ArgumentOutOfRangeException(
                    null,
                    $"Column '{column.Name}' has {found} values a row, but the model was fitted on {width}."
                );
            }
        }
    }

    public static void RequireOneLength(int[] widths)
    {
        if (widths.Any(width => width != widths[0]))
        {
            throw new ArgumentException(
                $"The input columns are channels, so they need one length, but they have {string.Join(", ", widths)} values."
            );
        }
    }

    /// <summary>Outputs are double if any input is, and otherwise float.</summary>
    public static NumberDataViewType OutputItemType(IEnumerable<DataViewType> inputs) =>
        inputs.Any(type => ItemType(type) == NumberDataViewType.Double) ? NumberDataViewType.Double : NumberDataViewType.Single;

    /// <summary>The type that holds a column's own values and fractions too. Float stays float, and all else is double.</summary>
    public static NumberDataViewType Holding(DataViewType item) =>
        item == NumberDataViewType.Single ? NumberDataViewType.Single : NumberDataViewType.Double;

    public static InvalidOperationException WrongType(DataViewSchema.Column column, Type asked) =>
        new($"Column '{column.Name}' holds {column.Type}, which cannot be read as {asked}.");

    private static DataViewSchema.Column FindOne(DataViewSchema schema, string name, string role, bool allowIntegers)
    {
        if (schema.GetColumnOrNull(name) is not DataViewSchema.Column column)
        {
            IEnumerable<string> visible = schema.Where(other => !other.IsHidden).Select(other => other.Name);
            throw Missing(name, role, visible);
        }

        RequireNumeric(name, role, ItemType(column.Type), allowIntegers);
        return column;
    }

    private static SchemaShape.Column FindOne(SchemaShape schema, string name, string role, bool allowIntegers)
    {
        if (!schema.Any(other => other.Name == name))
        {
            throw Missing(name, role, schema.Select(other => other.Name));
        }

        SchemaShape.Column column = schema.Last(other => other.Name == name);
        RequireNumeric(name, role, column.ItemType, allowIntegers);
        return column;
    }

    // ML.NET's own components report schema faults with this exception type too.
    private static ArgumentOutOfRangeException Missing(string name, string role, IEnumerable<string> present) =>
        new(null, $"The {role} column '{name}' is not in the data. Its columns are: {string.Join(", ", present)}.");

    private static void RequireNumeric(string name, string role, DataViewType type, bool allowIntegers)
    {
        bool isReal = type == NumberDataViewType.Single || type == NumberDataViewType.Double;
        if (!isReal && !(allowIntegers && type is NumberDataViewType))
        {
            throw new ArgumentOutOfRangeException(
                null,
                $"The {role} column '{name}' holds {type}, but it must hold Single or Double. Conversion.ConvertType converts it."
            );
        }
    }
}
