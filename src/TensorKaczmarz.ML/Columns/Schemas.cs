using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>Finds and checks columns, in the schema of data and in the schema shape of an unfitted pipeline alike.</summary>
internal static class Schemas
{
    private static readonly Lazy<MLContext> Context = new(() => new MLContext());

    public static DataViewSchema.Column[] Find(DataViewSchema schema, IEnumerable<string> names, string role) =>
        [
            .. names.Select(name =>
            {
                DataViewSchema.Column column = schema.GetColumnOrNull(name)
                    ?? throw Missing(name, role, schema.Where(other => !other.IsHidden).Select(other => other.Name));
                RequireNumeric(name, role, ItemType(column.Type));
                return column;
            }),
        ];

    public static SchemaShape.Column[] Find(SchemaShape schema, IEnumerable<string> names, string role) =>
        [
            .. names.Select(name =>
            {
                SchemaShape.Column column = schema.Any(other => other.Name == name)
                    ? schema.Last(other => other.Name == name)
                    : throw Missing(name, role, schema.Select(other => other.Name));
                RequireNumeric(name, role, column.ItemType);
                return column;
            }),
        ];

    public static DataViewType ItemType(DataViewType type) => type is VectorDataViewType vector ? vector.ItemType : type;

    /// <summary>The last dimension of a vector type that has several.</summary>
    public static int? LastDimension(DataViewType type) =>
        type is VectorDataViewType { Dimensions: [_, .., > 0 and var last] } ? last : null;

    /// <summary>The values in a cell, if the type says.</summary>
    public static int? Width(DataViewType type) =>
        type is not VectorDataViewType vector ? 1
        : vector.IsKnownSize ? vector.Size
        : null;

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

    /// <summary>Outputs are double if any input is, and otherwise float.</summary>
    public static NumberDataViewType OutputItemType(IEnumerable<DataViewType> inputs) =>
        inputs.Any(type => ItemType(type) == NumberDataViewType.Double) ? NumberDataViewType.Double : NumberDataViewType.Single;

    /// <summary>The schema shape with new columns, which replace any of the same name.</summary>
    public static SchemaShape With(SchemaShape schema, IEnumerable<(string Name, DataViewType Type)> columns)
    {
        SchemaShape.Column[] added =
        [
            .. columns.Select(column =>
                column.Type switch
                {
                    VectorDataViewType vector when vector.ItemType == NumberDataViewType.Double => Shape<VBuffer<double>>(
                        column.Name,
                        column.Type
                    ),
                    VectorDataViewType => Shape<VBuffer<float>>(column.Name, column.Type),
                    _ => column.Type == NumberDataViewType.Double
                        ? Shape<double>(column.Name, column.Type)
                        : Shape<float>(column.Name, column.Type),
                }
            ),
        ];
        return new SchemaShape([.. schema.Where(old => added.All(column => column.Name != old.Name)), .. added]);
    }

    public static string[] Names(IEnumerable<string> names, string parameter)
    {
        ArgumentNullException.ThrowIfNull(names, parameter);
        string[] list = [.. names];
        return list.Length > 0 && !list.Any(string.IsNullOrEmpty)
            ? list
            : throw new ArgumentException("At least one column is needed, and each needs a name.", parameter);
    }

    public static void RequireOneEach(string[] outputs, string[] sources, string role)
    {
        if (outputs.Length != sources.Length || outputs.Distinct().Count() != outputs.Length)
        {
            throw new ArgumentException(
                $"Each of the {sources.Length} {role} columns needs an output name of its own, but the names are: {string.Join(", ", outputs)}."
            );
        }
    }

    /// <summary>A stand-in type for a column of an unfitted pipeline: a scalar or a vector, as its source is.</summary>
    public static DataViewType Like(SchemaShape.Column source, NumberDataViewType item) =>
        source.Kind == SchemaShape.Column.VectorKind.Scalar ? item : new VectorDataViewType(item, 1);

    // SchemaShape.Column has no public constructor, but a custom mapping will describe any output it is told to have.
    private static SchemaShape.Column Shape<T>(string name, DataViewType type)
    {
        SchemaDefinition definition = SchemaDefinition.Create(typeof(Holder<T>));
        (definition[0].ColumnName, definition[0].ColumnType) = (name, type);
        return Context
            .Value.Transforms.CustomMapping<Nothing, Holder<T>>((_, _) => { }, null, outputSchemaDefinition: definition)
            .GetOutputSchema(new SchemaShape([]))[0];
    }

    // ML.NET's own components report schema faults with this exception type too.
    private static ArgumentOutOfRangeException Missing(string name, string role, IEnumerable<string> present) =>
        new(null, $"The {role} column '{name}' is not in the data. Its columns are: {string.Join(", ", present)}.");

    private static void RequireNumeric(string name, string role, DataViewType type)
    {
        if (type != NumberDataViewType.Single && type != NumberDataViewType.Double)
        {
            throw new ArgumentOutOfRangeException(
                null,
                $"The {role} column '{name}' holds {type}, but it must hold Single or Double. Conversion.ConvertType converts it."
            );
        }
    }

    private sealed class Nothing;

    private sealed class Holder<T>
    {
        public T? Value { get; set; }
    }
}
